"""From arrays of values to figures and warnings."""
