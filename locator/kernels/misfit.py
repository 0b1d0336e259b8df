"""The weighted misfit of a position, and the descent to its nearest minimum, for eight strokes at once.

    χ² = Σ ((rᵢ − s − dᵢ)/σᵢ)² + Σ (bearing missᵢ/σθᵢ)²

rᵢ and s are the arrival and stroke times as km of light, in a plane. The best s is the weighted mean of rᵢ − dᵢ,
which leaves only the position to search for.
"""

import math

from locator.earth import FARTHEST_KM, Floats
from locator.kernels.angles import angle_of
from locator.kernels.jit import inline, inner
from locator.kernels.lanes import LANES, Lanes, any_lane, load, sqrt, where, zeros

# Columns of the stations' table: km, 1/σ² in km⁻², and 1/σθ² in rad⁻² (0 without a bearing).
X, Y, TIME_WEIGHT, BEARING_WEIGHT = range(4)
# Rows of a station's readings: the arrival in km, and the unit vector of the bearing.
ARRIVAL, BEARING_X, BEARING_Y = range(3)

MOST_STEPS = 80
# The fall in χ² that a last step may promise: a step of a hundredth of the position's own error.
SETTLED = 1e-4

# χ², the normal matrix (xx, xy, yy) and the downhill direction (x, y).
Misfit = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]


@inline
def slot(station: int, row: int) -> int:
    return (3 * station + row) * LANES


@inline
def misfit(table: Floats, readings: Floats, count: int, x: Lanes, y: Lanes) -> Misfit:
    zero = zeros(table)
    chi2 = xx = xy = yy = down_x = down_y = sum_x = sum_y = sum_r = first_r = zero
    total = 0.0
    for i in range(count):
        dx, dy = x - table[i, X], y - table[i, Y]
        # A millimetre keeps an estimate that sits on a station from dividing by zero.
        distance = sqrt(dx * dx + dy * dy + 1e-12)
        inverse = 1 / distance
        ux, uy = dx * inverse, dy * inverse
        r = load(readings, slot(i, ARRIVAL)) - distance
        if i == 0:
            first_r = r
        r -= first_r
        weight = table[i, TIME_WEIGHT]
        wx, wy, wr = ux * weight, uy * weight, r * weight
        total, sum_x, sum_y, sum_r = total + weight, sum_x + wx, sum_y + wy, sum_r + wr
        chi2, xx, xy, yy = chi2 + wr * r, xx + wx * ux, xy + wx * uy, yy + wy * uy
        down_x, down_y = down_x + wx * r, down_y + wy * r
        weight = table[i, BEARING_WEIGHT]
        if weight > 0:
            bx, by = load(readings, slot(i, BEARING_X)), load(readings, slot(i, BEARING_Y))
            turn = angle_of(bx * uy - by * ux, bx * ux + by * uy)
            jx, jy = uy * inverse, -ux * inverse
            wx, wy = jx * weight, jy * weight
            chi2, xx, xy, yy = chi2 + turn * turn * weight, xx + wx * jx, xy + wx * jy, yy + wy * jy
            down_x, down_y = down_x + wx * turn, down_y + wy * turn
    mean_x, mean_y, mean_r = sum_x * (1 / total), sum_y * (1 / total), sum_r * (1 / total)
    return (
        chi2 - sum_r * mean_r,
        xx - sum_x * mean_x,
        xy - sum_x * mean_y,
        yy - sum_y * mean_y,
        down_x - sum_x * mean_r,
        down_y - sum_y * mean_r,
    )


@inner
def descend(
    table: Floats, readings: Floats, count: int, x: Lanes, y: Lanes, active: Lanes
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Levenberg-Marquardt from (x, y) in the active lanes: the position, its χ², and whether it is a fix."""
    zero = zeros(table)
    chi2, xx, xy, yy, down_x, down_y = zero + math.inf, zero, zero, zero, zero, zero
    damping = step_x = step_y = zero
    fixed = zero > 0
    for _ in range(MOST_STEPS):
        new = misfit(table, readings, count, x + step_x, y + step_y)
        better = active & (new[0] <= chi2)
        x, y, chi2 = where(better, x + step_x, x), where(better, y + step_y, y), where(better, new[0], chi2)
        xx, xy, yy = where(better, new[1], xx), where(better, new[2], xy), where(better, new[3], yy)
        down_x, down_y = where(better, new[4], down_x), where(better, new[5], down_y)
        trace = xx + yy
        weakest = (xx * yy - xy * xy) / trace  # within a factor of two of the smaller eigenvalue
        damping = where(better, damping * 0.25, 4 * damping + abs(weakest) + 1e-15 * trace)
        damped_xx, damped_yy = xx + damping, yy + damping
        inverse = 1 / (damped_xx * damped_yy - xy * xy + 1e-18 * trace * trace)
        step_x, step_y = (damped_yy * down_x - xy * down_y) * inverse, (damped_xx * down_y - xy * down_x) * inverse
        # Heavy damping also makes a step small: that counts only when no longer step helped, as on a station's cusp.
        settled = active & (abs(step_x * down_x + step_y * down_y) < SETTLED) & (~better | (damping <= weakest))
        fixed |= settled & (weakest > FARTHEST_KM**-2)
        x, y = where(settled & better, x + step_x, x), where(settled & better, y + step_y, y)
        away_x, away_y = x - table[0, X], y - table[0, Y]
        active &= ~settled & (away_x * away_x + away_y * away_y < FARTHEST_KM**2) & (chi2 < math.inf)
        if not any_lane(active):
            break
    return x, y, chi2, fixed
