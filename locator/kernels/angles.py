"""Trigonometry in lanes, good to 1e-7. The C library's would take the lanes one at a time."""

import math

from locator.kernels.jit import inline
from locator.kernels.lanes import Lanes, any_lane, sqrt, where


@inline
def sine_cosine(angle: Lanes) -> tuple[Lanes, Lanes]:
    """For angles up to half a turn: the series at a quarter of the angle, doubled twice, unless it is small."""
    if not any_lane(abs(angle) > 0.125):
        aa = angle * angle
        return angle * (1 + aa * (-1 / 6 + aa * (1 / 120))), 1 + aa * (-1 / 2 + aa * (1 / 24))
    x = angle * 0.25
    xx = x * x
    sine = x * (1 + xx * (-1 / 6 + xx * (1 / 120 + xx * (-1 / 5040 + xx * (1 / 362880)))))
    cosine = 1 + xx * (-1 / 2 + xx * (1 / 24 + xx * (-1 / 720 + xx * (1 / 40320 - xx * (1 / 3628800)))))
    sine, cosine = 2 * sine * cosine, 1 - 2 * sine * sine
    return 2 * sine * cosine, 1 - 2 * sine * sine


@inline
def angle_of(sine: Lanes, cosine: Lanes) -> Lanes:
    """The angle, within ±π, of a unit vector."""
    if not any_lane(cosine < 0.98):
        ss = sine * sine
        return sine * (1 + ss * (1 / 6 + ss * (3 / 40 + ss * (15 / 336))))
    half = sine / (1 + abs(cosine))
    t = half / (1 + sqrt(1 + half * half))  # the tangent of a quarter of the acute angle
    tt = t * t
    tail = 1 / 9 + tt * (-1 / 11 + tt * (1 / 13 + tt * (-1 / 15 + tt * (1 / 17))))
    acute = 4 * t * (1 + tt * (-1 / 3 + tt * (1 / 5 + tt * (-1 / 7 + tt * tail))))
    return where(cosine < 0, where(sine < 0, -math.pi - acute, math.pi - acute), acute)
