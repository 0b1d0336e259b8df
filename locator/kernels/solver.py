"""The weighted solver: from measurements alone to the position of least misfit, and its ghost if it has one."""

import math
from typing import NamedTuple

from locator.earth import FARTHEST_KM, Floats
from locator.kernels.jit import inline, inner
from locator.kernels.lanes import Lanes, any_lane, inverse_sqrt, sqrt, where, zeros
from locator.kernels.misfit import (
    BEARING_WEIGHT,
    BEARING_X,
    BEARING_Y,
    SETTLED,
    TIME_WEIGHT,
    X,
    Y,
    Z,
    arrival,
    bearing_weight,
    descend,
    is_single,
    misfit,
    reading,
    time_weight,
    weighs_lanes,
)
from locator.kernels.model import Reals, Singles

# Two minima whose χ² differ by less than this cannot be told apart.
TIE = 0.01
PLAIN_STEPS = 5

Point = tuple[Lanes, Lanes]
Fit = tuple[Lanes, Lanes, Lanes]  # x, y and χ²


class Squared(NamedTuple):
    """The squared range equations and the lines of bearing, about the stations' mean position and time.

    For a given source time s and height z they are linear in the position, which is p + s·v + z·w. The best s is then
    s0 + z·s1. Their mean, which centring took away, is x² + y² + z² − s² + constant = 0.
    """

    mean: tuple[Lanes, Lanes, Lanes]
    p: Point
    v: Point
    w: Point
    s0: Lanes
    s1: Lanes
    constant: Lanes
    # How loosely the equations hold: the position (xx, xy, yy) and the mean equation; and how firmly they hold s.
    looseness: tuple[Lanes, Lanes, Lanes, Lanes]
    firmness: Lanes
    latest_s: Lanes  # a source comes before its pulses
    solvable: Lanes  # stations in a line have two mirror solutions


@inline
def _is_earlier(table: Reals, readings: Reals, station: int, than: Lanes) -> Lanes:
    earlier = arrival(table, readings, station) < than
    return earlier & (time_weight(table, readings, station) > 0) if weighs_lanes(readings) else earlier


@inline
def square_up(table: Reals, readings: Reals, count: int, aloft: bool) -> Squared:
    zero = zeros(table)
    total = mean_x = mean_y = mean_z = mean_r = zero
    earliest = zero + math.inf
    for i in range(count):
        weight, r = time_weight(table, readings, i), arrival(table, readings, i)
        total, mean_x, mean_y = total + weight, mean_x + weight * table[i, X], mean_y + weight * table[i, Y]
        mean_r, earliest = mean_r + r * weight, where(_is_earlier(table, readings, i, earliest), r, earliest)
        if aloft:
            mean_z += weight * table[i, Z]
    over_total = 1 / total
    mean_x, mean_y, mean_z, mean_r = mean_x * over_total, mean_y * over_total, mean_z * over_total, mean_r * over_total
    xx = xy = yy = xk = yk = xr = yr = rr = rk = sum_k = xz = yz = zr = zero
    for i in range(count):
        x, y, r = table[i, X] - mean_x, table[i, Y] - mean_y, arrival(table, readings, i) - mean_r
        weight = time_weight(table, readings, i)
        wx, wy, wr, k = x * weight, y * weight, r * weight, x * x + y * y - r * r
        if aloft:
            z = table[i, Z] - mean_z
            k, xz, yz, zr = k + z * z, xz + wx * z, yz + wy * z, zr + wr * z
        k *= 0.5
        xx, xy, yy, xk, yk = xx + wx * x, xy + wx * y, yy + wy * y, xk + wx * k, yk + wy * k
        xr, yr, rr, rk, sum_k = xr + wr * x, yr + wr * y, rr + wr * r, rk + wr * k, sum_k + k * weight
        if table[i, BEARING_WEIGHT] > 0:
            weight = bearing_weight(table, readings, i)
            nx, ny = -reading(readings, i, BEARING_Y), reading(readings, i, BEARING_X)
            wx, wy, offset = nx * weight, ny * weight, nx * x + ny * y
            xx, xy, yy, xk, yk = xx + wx * nx, xy + wx * ny, yy + wy * ny, xk + wx * offset, yk + wy * offset
    determinant = xx * yy - xy * xy
    inverse = 1 / determinant
    px, py = (yy * xk - xy * yk) * inverse, (xx * yk - xy * xk) * inverse
    vx, vy = (yy * xr - xy * yr) * inverse, (xx * yr - xy * xr) * inverse
    wx, wy = (xy * yz - yy * xz) * inverse, (xy * xz - xx * yz) * inverse
    pivot = xr * vx + yr * vy - rr
    over_pivot = 1 / pivot
    return Squared(
        (mean_x, mean_y, mean_z),
        (px, py),
        (vx, vy),
        (wx, wy),
        (rk - xr * px - yr * py) * over_pivot,
        -(zr + xr * wx + yr * wy) * over_pivot,
        2 * sum_k * over_total,
        (yy * inverse, -xy * inverse, xx * inverse, over_total),
        -pivot,
        earliest - mean_r + inverse_sqrt(total) * (6 * math.sqrt(count)),
        determinant > (1e-4 if is_single(table) else 1e-13) * (xx + yy) * (xx + yy),
    )


@inline
def roots(a: Lanes, b: Lanes, c: Lanes) -> tuple[Lanes, Lanes]:
    """Of a·t² + 2b·t + c, the smaller first. Noise can leave none: then the nearest misses on either side serve."""
    discriminant = b * b - a * c
    root = sqrt(abs(discriminant))
    q, over_a = where(b < 0, root - b, -root - b), 1 / a
    one, other = q * over_a, where(discriminant < 0, (-2 * b - q) * over_a, c / q)
    return where(one < other, one, other), where(one < other, other, one)


@inline
def source_times(squared: Squared) -> tuple[Lanes, Lanes]:
    """On the ground the mean equation is a quadratic in s, whose roots are the stroke's and its ghost's.

    Unlike the paper's solution, which is s0, they have no blind axes.
    """
    (px, py), (vx, vy) = squared.p, squared.v
    return roots(vx * vx + vy * vy - 1, px * vx + py * vy, px * px + py * py + squared.constant)


@inline
def position_at(squared: Squared, s: Lanes) -> Point:
    (px, py), (vx, vy) = squared.p, squared.v
    return px + squared.mean[0] + s * vx, py + squared.mean[1] + s * vy


@inline
def _balanced(squared: Squared, s: Lanes) -> Point:
    """A root meets the mean equation exactly, and far out that puts it many σ from the best fit.

    One Gauss-Newton step on all the squared equations together needs no station, and saves a step on the true ones.
    """
    (vx, vy), (xx, xy, yy, of_mean), firmness = squared.v, squared.looseness, squared.firmness
    x, y = squared.p[0] + s * vx, squared.p[1] + s * vy
    left, slope, pull = (x * x + y * y - s * s + squared.constant) * 0.5, x * vx + y * vy - s, squared.s0 - s
    give_x, give_y = xx * x + xy * y, xy * x + yy * y
    give = of_mean + give_x * x + give_y * y
    inverse = 1 / (give * firmness + slope * slope)
    strain = (left + slope * pull) * firmness * inverse
    x, y = position_at(squared, s + (give * firmness * pull - slope * left) * inverse)
    return x - give_x * strain, y - give_y * strain


@inline
def spare_measurements(table: Reals, readings: Reals, count: int, unknowns: int) -> Lanes:
    spare = zeros(table) - unknowns
    for i in range(count):
        spare = where(time_weight(table, readings, i) > 0, spare + 1, spare)
        if table[i, BEARING_WEIGHT] > 0:
            spare = where(bearing_weight(table, readings, i) > 0, spare + 1, spare)
    return spare


@inline
def plausible_chi2(spare: Lanes) -> Lanes:
    return spare + 5 * sqrt(where(spare > 0, 2 * spare, 0)) + 5


@inline
def beside_first_station(table: Floats, readings: Floats, count: int) -> Point:
    """A last resort: a little way from the station that heard first, along its bearing if it has one."""
    x = y = zeros(table)
    earliest = x + math.inf
    for i in range(count):
        r, aside = arrival(table, readings, i), 1 / math.sqrt(table[i, TIME_WEIGHT])
        near_x, near_y = zeros(table) + (table[i, X] + aside), zeros(table) + table[i, Y]
        if table[i, BEARING_WEIGHT] > 0:
            near_x = reading(readings, i, BEARING_X) * aside + table[i, X]
            near_y = reading(readings, i, BEARING_Y) * aside + table[i, Y]
        earlier = _is_earlier(table, readings, i, earliest)
        x, y, earliest = where(earlier, near_x, x), where(earlier, near_y, y), where(earlier, r, earliest)
    return x, y


@inner
def _chi2_at(table: Reals, readings: Reals, count: int, x: Lanes, y: Lanes) -> Lanes:
    return misfit(table, readings, count, x, y, x, False).chi2


@inline
def _choose(mask: Lanes, a: Fit, b: Fit) -> Fit:
    return where(mask, a[0], b[0]), where(mask, a[1], b[1]), where(mask, a[2], b[2])


@inline
def _ranked_roots(
    table: Reals, readings: Reals, count: int, squared: Squared, plausible: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """The better source time, the worse, and whether that is still worth a descent."""
    first, second = source_times(squared)
    rival = second < squared.latest_s
    if not any_lane(rival):
        return first, second, rival
    (x1, y1), (x2, y2) = position_at(squared, first), position_at(squared, second)
    one, other = _chi2_at(table, readings, count, x1, y1), _chi2_at(table, readings, count, x2, y2)
    swap = other < one
    rival &= where(swap, one, other) < 30 * where(swap, other, one) + 30 * plausible
    return where(swap, second, first), where(swap, first, second), rival


@inline
def solve_plainly(
    table: Singles, readings: Singles, count: int, plausible: Lanes, active: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """x, y and whether it is sure to be what `solve` would find: no rival root, and a few undamped steps to a good fit.

    Most fixes are that plain, and this takes a fraction of the time.
    """
    squared = square_up(table, readings, count, False)
    s, _, rival = _ranked_roots(table, readings, count, squared, plausible)
    (x, y), sure = _balanced(squared, s), active & squared.solvable & ~rival
    chi2, last_fall = zeros(table) + math.inf, zeros(table)
    for step in range(PLAIN_STEPS):
        at = misfit(table, readings, count, x, y, x, False)
        determinant, trace = at.xx * at.yy - at.xy * at.xy, at.xx + at.yy
        inverse = 1 / determinant
        step_x, step_y = (
            (at.yy * at.down_x - at.xy * at.down_y) * inverse,
            (at.xx * at.down_y - at.xy * at.down_x) * inverse,
        )
        fall, length2 = step_x * at.down_x + step_y * at.down_y, step_x * step_x + step_y * step_y
        sure &= at.chi2 < chi2 + TIE
        x, y, chi2 = x + step_x, y + step_y, at.chi2
        # The measurements' curvature bounds what a further step could promise, which often saves taking it.
        settled = (fall < SETTLED) | (at.curvature * length2 * (length2 * 0.25 + chi2 * trace * inverse) < SETTLED)
        # So does a small fall that is a hundredth of the one before.
        settled, last_fall = settled | (fall < 20 * SETTLED) & (100 * fall < last_fall), fall
        # Lanes with stations of their own differ widely, so one that is slow must not cost the others their fixes.
        if not any_lane(sure & ~settled) or (weighs_lanes(readings) and step == PLAIN_STEPS - 1):
            return x, y, sure & settled & (chi2 - fall < plausible) & (determinant > trace * FARTHEST_KM**-2)
    return x, y, sure & ~sure


@inner
def solve(table: Floats, readings: Floats, count: int, slack: float = 0.0) -> tuple[Fit, Lanes, Fit]:
    """The best fit, whether it is a fix, and the best other minimum that was found (χ² is infinite without one).

    `slack` is the χ² that systematic errors may add to a true fix. It only saves a search for a better one.
    """
    spare = spare_measurements(table, readings, count, 3)
    squared, plausible = square_up(table, readings, count, False), plausible_chi2(spare) + slack
    solvable = squared.solvable & (spare > -1)
    first, second, rival = _ranked_roots(table, readings, count, squared, plausible)
    start = position_at(squared, first)
    x, y, chi2, fixed = descend(table, readings, count, start[0], start[1], solvable)
    best, ghost = (x, y, chi2), (x, y, zeros(table) + math.inf)
    for attempt in range(3):
        wanted = ~(fixed & (best[2] < plausible))
        wanted = solvable & (wanted | rival if attempt == 0 else wanted)
        if not any_lane(wanted):
            break
        start = position_at(squared, second if attempt == 0 else squared.s0)
        if attempt == 2:
            start = beside_first_station(table, readings, count)
        x, y, chi2, found = descend(table, readings, count, start[0], start[1], wanted)
        wins = wanted & (where(found & ~fixed, chi2 - TIE, chi2) < best[2])
        loser = _choose(wins, best, (x, y, chi2))
        if any_lane(found & fixed):
            # Two descents have found the same minimum unless a ridge lies between their ends.
            ridge = _chi2_at(table, readings, count, (x + best[0]) * 0.5, (y + best[1]) * 0.5)
            ghost = _choose(found & fixed & (ridge > loser[2] + 1) & (loser[2] < ghost[2]), loser, ghost)
        best, fixed = _choose(wins, (x, y, chi2), best), (wins & found) | (~wins & fixed)
    return best, fixed, ghost
