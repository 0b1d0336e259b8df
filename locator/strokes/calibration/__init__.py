"""Measuring the stations' clock offsets and timing errors from their own pulses."""
