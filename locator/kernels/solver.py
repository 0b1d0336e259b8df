"""The weighted solver: from measurements alone to the position of least misfit, and its ghost if it has one."""

import math

from locator.earth import Floats
from locator.kernels.jit import inline, inner
from locator.kernels.lanes import Lanes, any_lane, load, sqrt, where, zeros
from locator.kernels.misfit import (
    ARRIVAL,
    BEARING_WEIGHT,
    BEARING_X,
    BEARING_Y,
    TIME_WEIGHT,
    X,
    Y,
    descend,
    misfit,
    slot,
)

# Two minima whose χ² differ by less than this cannot be told apart.
TIE = 0.01

Point = tuple[Lanes, Lanes]
Fit = tuple[Lanes, Lanes, Lanes]  # x, y and χ²


@inline
def _closed_form(table: Floats, readings: Floats, count: int) -> tuple[Point, Point, Point, Lanes, Lanes]:
    """Three first guesses; whether the second precedes its pulses; whether the geometry can fix anything.

    Centred, the squared range equations and the lines of bearing are linear in the position for a given stroke time s,
    so the position lies on a line p + s·v. Their mean is a quadratic in s, whose roots are the stroke and its ghost.
    Unlike the paper's solution, which is the third guess, this has no blind axes.
    """
    zero = zeros(table)
    total, mean_x, mean_y, mean_r, earliest = 0.0, 0.0, 0.0, zero, zero + math.inf
    for i in range(count):
        weight, r = table[i, TIME_WEIGHT], load(readings, slot(i, ARRIVAL))
        total, mean_x, mean_y = total + weight, mean_x + weight * table[i, X], mean_y + weight * table[i, Y]
        mean_r, earliest = mean_r + r * weight, where(r < earliest, r, earliest)
    mean_x, mean_y, mean_r = mean_x / total, mean_y / total, mean_r * (1 / total)
    xx = xy = yy = xk = yk = xr = yr = rr = rk = sum_k = zero
    for i in range(count):
        x, y, r = table[i, X] - mean_x, table[i, Y] - mean_y, load(readings, slot(i, ARRIVAL)) - mean_r
        weight = table[i, TIME_WEIGHT]
        wk, wr = (x * x + y * y - r * r) * (0.5 * weight), r * weight
        xx, xy, yy = xx + weight * x * x, xy + weight * x * y, yy + weight * y * y
        xk, yk, xr, yr, rr, rk, sum_k = (
            xk + wk * x,
            yk + wk * y,
            xr + wr * x,
            yr + wr * y,
            rr + wr * r,
            rk + wk * r,
            sum_k + wk,
        )
        weight = table[i, BEARING_WEIGHT]
        if weight > 0:
            nx, ny = -load(readings, slot(i, BEARING_Y)), load(readings, slot(i, BEARING_X))
            wx, wy, offset = nx * weight, ny * weight, nx * x + ny * y
            xx, xy, yy, xk, yk = xx + wx * nx, xy + wx * ny, yy + wy * ny, xk + wx * offset, yk + wy * offset
    determinant = xx * yy - xy * xy
    inverse = 1 / determinant
    px, py = (yy * xk - xy * yk) * inverse, (xx * yk - xy * xk) * inverse
    vx, vy = (yy * xr - xy * yr) * inverse, (xx * yr - xy * xr) * inverse
    a, b, c = vx * vx + vy * vy - 1, px * vx + py * vy, px * px + py * py + sum_k * (2 / total)
    discriminant = b * b - a * c
    # Noise can leave no real root: then the two nearest misses on either side serve.
    root = sqrt(abs(discriminant))
    q = where(b < 0, root - b, -root - b)
    one, other = q / a, where(discriminant < 0, (-2 * b - q) / a, c / q)
    first, second = where(one < other, one, other), where(one < other, other, one)
    third = (rk - xr * px - yr * py) / (xr * vx + yr * vy - rr)
    px, py = px + mean_x, py + mean_y
    return (
        (px + first * vx, py + first * vy),
        (px + second * vx, py + second * vy),
        (px + third * vx, py + third * vy),
        second < earliest - mean_r + 6 * math.sqrt(count / total),
        # Stations in a line have two mirror solutions.
        determinant > 1e-13 * (xx + yy) * (xx + yy),
    )


@inline
def _beside_first_station(table: Floats, readings: Floats, count: int) -> Point:
    """A last resort: a little way from the station that heard first, along its bearing if it has one."""
    x = y = zeros(table)
    earliest = x + math.inf
    for i in range(count):
        r, aside = load(readings, slot(i, ARRIVAL)), 1 / math.sqrt(table[i, TIME_WEIGHT])
        near_x, near_y = zeros(table) + (table[i, X] + aside), zeros(table) + table[i, Y]
        if table[i, BEARING_WEIGHT] > 0:
            near_x = load(readings, slot(i, BEARING_X)) * aside + table[i, X]
            near_y = load(readings, slot(i, BEARING_Y)) * aside + table[i, Y]
        x, y = where(r < earliest, near_x, x), where(r < earliest, near_y, y)
        earliest = where(r < earliest, r, earliest)
    return x, y


@inner
def _chi2_at(table: Floats, readings: Floats, count: int, x: Lanes, y: Lanes) -> Lanes:
    return misfit(table, readings, count, x, y)[0]


@inline
def _choose(mask: Lanes, a: Fit, b: Fit) -> Fit:
    return where(mask, a[0], b[0]), where(mask, a[1], b[1]), where(mask, a[2], b[2])


@inner
def solve(table: Floats, readings: Floats, count: int) -> tuple[Fit, Lanes, Fit]:
    """The best fit, whether it is a fix, and the best other minimum that was found (χ² is infinite without one)."""
    spare = count - 3
    for i in range(count):
        spare += table[i, BEARING_WEIGHT] > 0
    first, second, third, rival, solvable = _closed_form(table, readings, count)
    if spare < 0:
        solvable &= ~solvable
    plausible_chi2 = spare + 5 * math.sqrt(2 * max(spare, 0)) + 5
    if any_lane(rival):
        one = (first[0], first[1], _chi2_at(table, readings, count, first[0], first[1]))
        other = (second[0], second[1], _chi2_at(table, readings, count, second[0], second[1]))
        one, other = _choose(other[2] < one[2], other, one), _choose(other[2] < one[2], one, other)
        first, second = (one[0], one[1]), (other[0], other[1])
        rival &= other[2] < 30 * one[2] + 30 * plausible_chi2

    x, y, chi2, fixed = descend(table, readings, count, first[0], first[1], solvable)
    best, ghost = (x, y, chi2), (x, y, zeros(table) + math.inf)
    for attempt in range(3):
        wanted = ~(fixed & (best[2] < plausible_chi2))
        wanted = solvable & (wanted | rival if attempt == 0 else wanted)
        if not any_lane(wanted):
            break
        start = second if attempt == 0 else third if attempt == 1 else _beside_first_station(table, readings, count)
        x, y, chi2, found = descend(table, readings, count, start[0], start[1], wanted)
        wins = wanted & (where(found & ~fixed, chi2 - TIE, chi2) < best[2])
        loser = _choose(wins, best, (x, y, chi2))
        if any_lane(found & fixed):
            # Two descents have found the same minimum unless a ridge lies between their ends.
            ridge = _chi2_at(table, readings, count, (x + best[0]) * 0.5, (y + best[1]) * 0.5)
            ghost = _choose(found & fixed & (ridge > loser[2] + 1) & (loser[2] < ghost[2]), loser, ghost)
        best, fixed = _choose(wins, (x, y, chi2), best), (wins & found) | (~wins & fixed)
    return best, fixed, ghost
