"""Locating recorded strokes. The names here are the public API.

>>> pulses = [Pulse("A", "2024-07-01T08:00:00.000312457Z", type="CG", polarity=-1), ...]
>>> located = locate(network, pulses)
>>> located.events[0].lat, located.events[0].time, located.unmatched
"""

from locator.strokes.locating import locate
from locator.strokes.pulses import Pulse
from locator.strokes.results import Calibration, Candidate, Clock, Ellipse, Event, Located, Residual, Unmatched

__all__ = [
    "Calibration",
    "Candidate",
    "Clock",
    "Ellipse",
    "Event",
    "Located",
    "Pulse",
    "Residual",
    "Unmatched",
    "locate",
]
