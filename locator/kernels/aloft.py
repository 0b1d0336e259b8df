"""The weighted solver for a source aloft: x, y, z and time from measurements alone.

Stations lie nearly in one plane, so a source has a mirror image below it that fits nearly as well. The upper one is
kept, unless the lower fits far better and is not underground, as it can be among mountains.
"""

import math

from locator.earth import RADIUS_KM, Floats
from locator.kernels.jit import inline, inner
from locator.kernels.lanes import Lanes, any_lane, where, zeros
from locator.kernels.misfit import Vector, descend_aloft
from locator.kernels.solver import beside_first_station, plausible_chi2, roots, spare_measurements, square_up

# Noise favours the wrong root by this much χ² in fewer than one trial in a million.
DECISIVE = 25.0
UNDERGROUND_KM = -2.0
LAST_START_KM = 8.0


@inline
def altitude_km(x: Lanes, y: Lanes, z: Lanes, sea_z: float) -> Lanes:
    """Of a point near the origin of a frame whose z is up, and in which the sea is at `sea_z` there."""
    return z - sea_z + (x * x + y * y) * (0.5 / RADIUS_KM)


@inline
def mirror_guesses(table: Floats, readings: Floats, count: int) -> tuple[Vector, Vector, Lanes]:
    """The upper and the lower root of the closed form, and whether the geometry can fix anything.

    A plane of stations says nothing linear about the height, so it is left to the mean equation, a quadratic in z.
    """
    squared = square_up(table, readings, count, True)
    s0, s1, (vx, vy), (mean_x, mean_y, mean_z) = squared.s0, squared.s1, squared.v, squared.mean
    x0, y0, x1, y1 = squared.p[0] + s0 * vx, squared.p[1] + s0 * vy, squared.w[0] + s1 * vx, squared.w[1] + s1 * vy
    lower, upper = roots(
        x1 * x1 + y1 * y1 - s1 * s1 + 1, x0 * x1 + y0 * y1 - s0 * s1, x0 * x0 + y0 * y0 - s0 * s0 + squared.constant
    )
    x0, y0 = x0 + mean_x, y0 + mean_y
    return (
        (x0 + upper * x1, y0 + upper * y1, mean_z + upper),
        (x0 + lower * x1, y0 + lower * y1, mean_z + lower),
        squared.solvable,
    )


@inner
def solve_aloft(
    table: Floats, readings: Floats, count: int, sea_z: float, slack: float = 0.0
) -> tuple[Lanes, Lanes, Lanes, Lanes, Lanes]:
    """x, y, z, χ² and whether it is a fix. `sea_z` is as for `altitude_km`, and `slack` as for `solve`."""
    spare = spare_measurements(table, readings, count, 4)
    start, lower, solvable = mirror_guesses(table, readings, count)
    solvable &= spare > -1
    x, y, z, chi2, fixed = descend_aloft(table, readings, count, start[0], start[1], start[2], solvable)
    for attempt in range(2):
        # Under DECISIVE, no lower root can displace an upper fix.
        limit = (plausible_chi2(spare) if attempt else zeros(table) + DECISIVE) + slack
        below = altitude_km(x, y, z, sea_z) < UNDERGROUND_KM
        wanted = solvable & (~(fixed & (chi2 < limit)) | below)
        if not any_lane(wanted):
            break
        start = lower
        if attempt:
            near_x, near_y = beside_first_station(table, readings, count)
            start = (near_x, near_y, sea_z + LAST_START_KM - (near_x * near_x + near_y * near_y) * (0.5 / RADIUS_KM))
        new_x, new_y, new_z, new_chi2, found = descend_aloft(
            table, readings, count, start[0], start[1], start[2], wanted
        )
        # Where the errors are larger than stated, so is the difference that chance can make.
        least = where(new_chi2 < chi2, new_chi2, chi2) * (1 / where(spare > 1, spare, 1))
        margin = where(least > 1, least, 1) * DECISIVE
        above = altitude_km(new_x, new_y, new_z, sea_z) > UNDERGROUND_KM
        wins = (new_z > z) & (new_chi2 < chi2 + margin) | (new_chi2 + margin < chi2) & (above | below)
        wins = found & (wins | ~fixed)
        x, y, z = where(wins, new_x, x), where(wins, new_y, y), where(wins, new_z, z)
        chi2, fixed = where(wins, new_chi2, chi2), fixed | wins
    return x, y, z, where(fixed, chi2, math.inf), fixed
