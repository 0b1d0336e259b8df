"""The weighted misfit of a position, and the descent to its nearest minimum, for a source in each lane.

    χ² = Σ ((rᵢ − s − dᵢ)/σᵢ)² + Σ (bearing missᵢ/σθᵢ)²

rᵢ and s are the arrival and source times as km of light. The best s is the weighted mean of rᵢ − dᵢ, which leaves only
the position to search for: in a plane, or in space for a source aloft. `aloft` is always given as a constant, so the
plane's machine code has nothing of the height in it.

float32 cannot hold a residual as the difference of two long distances. So there rᵢ and dᵢ are both counted from the
station's distance to the origin, which changes no result and keeps the digits near the origin.
"""

import math
from typing import NamedTuple

from locator.earth import FARTHEST_KM, Floats
from locator.kernels.angles import angle_of
from locator.kernels.jit import inline, inner
from locator.kernels.lanes import LANES, SINGLE_LANES, Lanes, any_lane, inverse_sqrt, load, store, where, width, zeros
from locator.kernels.model import Reals

# Columns of the stations' table: km, 1/σ² in km⁻², and 1/σθ² in rad⁻² (0 without a bearing). Z is needed only aloft,
# and the distance from the origin only in float32.
X, Y, TIME_WEIGHT, BEARING_WEIGHT, Z, FROM_ORIGIN = range(6)
# Rows of a station's readings: the arrival in km, and the unit vector of the bearing. Readings with two dimensions
# also hold the two weights, lane by lane, in place of the table's.
ARRIVAL, BEARING_X, BEARING_Y, LANE_TIME_WEIGHT, LANE_BEARING_WEIGHT = range(5)

MOST_STEPS = 80
# The fall in χ² that a last step may promise: a step of a hundredth of the position's own error.
SETTLED = 1e-4

Vector = tuple[Lanes, Lanes, Lanes]


class Misfit(NamedTuple):
    """χ², the normal matrix, the downhill direction, and the weighted sum of the measurements' squared curvatures."""

    chi2: Lanes
    xx: Lanes
    xy: Lanes
    yy: Lanes
    xz: Lanes
    yz: Lanes
    zz: Lanes
    down_x: Lanes
    down_y: Lanes
    down_z: Lanes
    curvature: Lanes


@inline
def slot(station: int, row: int) -> int:
    """The place of a reading in float64."""
    return (3 * station + row) * LANES


@inline
def is_single(table: Reals) -> bool:
    return bool(width(table) == SINGLE_LANES)


@inline
def weighs_lanes(readings: Reals) -> bool:
    """A constant, as it follows from the type."""
    return readings.ndim == 2


@inline
def reading(readings: Reals, station: int, row: int) -> Lanes:
    return load(readings, ((5 if weighs_lanes(readings) else 3) * station + row) * width(readings))


@inline
def set_reading(readings: Reals, station: int, row: int, value: Lanes) -> None:
    store(readings, ((5 if weighs_lanes(readings) else 3) * station + row) * width(readings), value)


@inline
def time_weight(table: Reals, readings: Reals, station: int) -> Lanes:
    if weighs_lanes(readings):
        return reading(readings, station, LANE_TIME_WEIGHT)
    return table[station, TIME_WEIGHT] - zeros(table)


@inline
def bearing_weight(table: Reals, readings: Reals, station: int) -> Lanes:
    if weighs_lanes(readings):
        return reading(readings, station, LANE_BEARING_WEIGHT)
    return table[station, BEARING_WEIGHT] - zeros(table)


@inline
def arrival(table: Reals, readings: Reals, station: int) -> Lanes:
    found = reading(readings, station, ARRIVAL)
    return found + table[station, FROM_ORIGIN] if is_single(table) else found


@inline
def misfit(table: Reals, readings: Reals, count: int, x: Lanes, y: Lanes, z: Lanes, aloft: bool) -> Misfit:
    chi2 = xx = xy = yy = xz = yz = zz = down_x = down_y = down_z = zeros(table)
    total = sum_x = sum_y = sum_z = sum_r = first_r = nearness = near_r = curvature = zeros(table)
    for i in range(count):
        dx, dy, dz = x - table[i, X], y - table[i, Y], z - table[i, Z] if aloft else z
        # A millimetre keeps an estimate that sits on a station from dividing by zero.
        level = dx * dx + (dy * dy + 1e-12)
        squared = dz * dz + level if aloft else level
        inverse = inverse_sqrt(squared)
        distance, ux, uy = squared * inverse, dx * inverse, dy * inverse
        if is_single(table):
            distance = (x * (dx - table[i, X]) + y * (dy - table[i, Y])) / (distance + table[i, FROM_ORIGIN])
        r = reading(readings, i, ARRIVAL) - distance
        if i == 0:
            first_r = r
        r -= first_r
        weight = time_weight(table, readings, i)
        wx, wy, wr = ux * weight, uy * weight, r * weight
        total, sum_x, sum_y, sum_r = total + weight, sum_x + wx, sum_y + wy, sum_r + wr
        chi2, xx, xy, yy = chi2 + wr * r, xx + wx * ux, xy + wx * uy, yy + wy * uy
        down_x, down_y, curvature = down_x + wx * r, down_y + wy * r, curvature + inverse * inverse * weight
        if aloft:
            uz = dz * inverse
            wz = uz * weight
            sum_z, xz, yz, zz, down_z = sum_z + wz, xz + wx * uz, yz + wy * uz, zz + wz * uz, down_z + wz * r
            nearness, near_r = nearness + inverse * weight, near_r + inverse * wr
        if table[i, BEARING_WEIGHT] > 0:
            weight = bearing_weight(table, readings, i)
            if aloft:
                inverse = inverse_sqrt(level)
                ux, uy = dx * inverse, dy * inverse
            bx, by = reading(readings, i, BEARING_X), reading(readings, i, BEARING_Y)
            turn = angle_of(bx * uy - by * ux, bx * ux + by * uy)
            jx, jy = uy * inverse, -ux * inverse
            wx, wy = jx * weight, jy * weight
            chi2, xx, xy, yy = chi2 + turn * turn * weight, xx + wx * jx, xy + wx * jy, yy + wy * jy
            down_x, down_y = down_x + wx * turn, down_y + wy * turn
            curvature += (wx * jx + wy * jy) * inverse * inverse
    over_total = 1 / total
    mean_x, mean_y, mean_z, mean_r = sum_x * over_total, sum_y * over_total, sum_z * over_total, sum_r * over_total
    chi2 -= sum_r * mean_r
    if is_single(table):
        # Far enough out, float32 cannot tell the stations apart, and anything would seem to fit.
        chi2 = where(x * x + y * y < FARTHEST_KM**2, chi2, math.inf)
    return Misfit(
        chi2,
        xx - sum_x * mean_x,
        xy - sum_x * mean_y,
        yy - sum_y * mean_y,
        xz - sum_x * mean_z,
        yz - sum_y * mean_z,
        # In the stations' own plane the height changes no distance to first order. The second order holds it there.
        zz - sum_z * mean_z + abs(near_r - nearness * mean_r),
        down_x - sum_x * mean_r,
        down_y - sum_y * mean_r,
        down_z - sum_z * mean_r,
        curvature,
    )


@inline
def weakest(at: Misfit, aloft: bool) -> Lanes:
    """The least eigenvalue of the normal matrix, to within a factor of three."""
    minor = at.xx * at.yy - at.xy * at.xy
    if not aloft:
        return minor / (at.xx + at.yy)
    determinant = minor * at.zz - at.xz * (at.xz * at.yy - at.yz * at.xy) - at.yz * (at.yz * at.xx - at.xz * at.xy)
    return determinant / (minor + (at.xx + at.yy) * at.zz - at.xz * at.xz - at.yz * at.yz)


@inline
def _step(at: Misfit, damping: Lanes, aloft: bool) -> tuple[Vector, Lanes]:
    """The damped step, and the fall in χ² that it promises."""
    xx, xy, yy, down_x, down_y = at.xx + damping, at.xy, at.yy + damping, at.down_x, at.down_y
    trace, kx, ky, step_z = at.xx + at.yy, damping, damping, damping
    if aloft:
        over_zz = 1 / (at.zz + damping + 1e-18 * trace)
        kx, ky, step_z = at.xz * over_zz, at.yz * over_zz, at.down_z * over_zz
        xx, xy, yy = xx - kx * at.xz, xy - kx * at.yz, yy - ky * at.yz
        down_x, down_y = down_x - kx * at.down_z, down_y - ky * at.down_z
    inverse = 1 / (xx * yy - xy * xy + 1e-18 * trace * trace)
    step_x, step_y = (yy * down_x - xy * down_y) * inverse, (xx * down_y - xy * down_x) * inverse
    fall = step_x * down_x + step_y * down_y
    if aloft:
        return (step_x, step_y, step_z - kx * step_x - ky * step_y), fall + step_z * at.down_z
    return (step_x, step_y, zeros(damping)), fall


@inline
def _kept(better: Lanes, new: Misfit, old: Misfit) -> Misfit:
    return Misfit(
        where(better, new.chi2, old.chi2),
        where(better, new.xx, old.xx),
        where(better, new.xy, old.xy),
        where(better, new.yy, old.yy),
        where(better, new.xz, old.xz),
        where(better, new.yz, old.yz),
        where(better, new.zz, old.zz),
        where(better, new.down_x, old.down_x),
        where(better, new.down_y, old.down_y),
        where(better, new.down_z, old.down_z),
        old.curvature,
    )


@inline
def _moved(mask: Lanes, x: Lanes, y: Lanes, z: Lanes, step: Vector) -> Vector:
    return where(mask, x + step[0], x), where(mask, y + step[1], y), where(mask, z + step[2], z)


@inline
def _descend(
    table: Floats, readings: Floats, count: int, x: Lanes, y: Lanes, z: Lanes, active: Lanes, aloft: bool
) -> tuple[Lanes, Lanes, Lanes, Lanes, Lanes]:
    zero = zeros(table)
    at = Misfit(zero + math.inf, zero, zero, zero, zero, zero, zero, zero, zero, zero, zero)
    damping, step, fixed = zero, (zero, zero, zero), zero > 0
    for _ in range(MOST_STEPS):
        new = misfit(table, readings, count, x + step[0], y + step[1], z + step[2], aloft)
        better = active & (new.chi2 <= at.chi2)
        (x, y, z), at = _moved(better, x, y, z, step), _kept(better, new, at)
        least = weakest(at, aloft)
        # Usually every step helps, and then the next need not wait for `least`.
        damping *= 0.25
        if any_lane(active & ~better):
            damping = where(better, damping, 16 * damping + abs(least) + 1e-15 * (at.xx + at.yy))
        step, fall = _step(at, damping, aloft)
        # Heavy damping also makes a step small: that counts only when no longer step helped, as on a station's cusp.
        settled = active & (abs(fall) < SETTLED) & (~better | (damping <= least))
        fixed |= settled & (least > FARTHEST_KM**-2)
        x, y, z = _moved(settled & better, x, y, z, step)
        away_x, away_y = x - table[0, X], y - table[0, Y]
        away = away_x * away_x + away_y * away_y
        active &= ~settled & ((away + z * z if aloft else away) < FARTHEST_KM**2) & (at.chi2 < math.inf)
        if not any_lane(active):
            break
    return x, y, z, at.chi2, fixed


@inner
def descend(
    table: Floats, readings: Floats, count: int, x: Lanes, y: Lanes, active: Lanes
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Levenberg-Marquardt from (x, y) in the active lanes: the position, its χ², and whether it is a fix."""
    x, y, _, chi2, fixed = _descend(table, readings, count, x, y, zeros(table), active, False)
    return x, y, chi2, fixed


@inner
def descend_aloft(
    table: Floats, readings: Floats, count: int, x: Lanes, y: Lanes, z: Lanes, active: Lanes
) -> tuple[Lanes, Lanes, Lanes, Lanes, Lanes]:
    """As `descend`, in space."""
    return _descend(table, readings, count, x, y, z, active, True)
