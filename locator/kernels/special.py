"""The exponential and the normal distribution in lanes. The C library's would take the lanes one at a time."""

import math

from locator.kernels.jit import inline
from locator.kernels.lanes import Lanes, frexp, inverse_sqrt, where


@inline
def clip(x: Lanes, low: float, high: float) -> Lanes:
    return where(x > low, where(x < high, x, high), low)


@inline
def exp(x: Lanes) -> Lanes:
    """Good to 1e-5 within ±10, and constant past ±30: the series at x/64, squared six times."""
    x = clip(x, -30, 30) * (1 / 64)
    power = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120)))))
    for _ in range(6):
        power *= power
    return power


@inline
def log(x: Lanes) -> Lanes:
    """Good to 2e-6, for positive values within float32's range."""
    mantissa, exponent = frexp(x)
    t = (mantissa - 1) / (mantissa + 1)
    return exponent * math.log(2) + t * (2 + t * t * (2 / 3 + t * t * (2 / 5)))


@inline
def normal_cdf(x: Lanes) -> Lanes:
    """Good to 1e-6 (Abramowitz and Stegun, 26.2.19)."""
    t = clip(abs(x), 0, 8)
    high = 0.0000380036 + t * (0.0000488906 + t * 0.0000053830)
    power = 1 + t * (0.0498673470 + t * (0.0211410061 + t * (0.0032776263 + t * high)))
    for _ in range(4):
        power *= power
    tail = 0.5 / power
    return where(x < 0, tail, 1 - tail)


@inline
def score_exceeded_by(share: Lanes) -> Lanes:
    """The standard normal value that has this share above it, good to 5e-4 (Abramowitz and Stegun, 26.2.23)."""
    squared = -2 * log(clip(where(share < 0.5, share, 1 - share), 1e-30, 0.5))
    t = squared * inverse_sqrt(squared)
    x = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)))
    return where(share < 0.5, x, -x)
