"""The compiled loops that only stroke sorting uses."""
