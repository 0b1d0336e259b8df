"""The paper's method: least squares over the differenced range equations of all pairs.

With the origin on the true stroke, d the distances, z the timing errors in km and h = z(d + z/2), pair (i, j) says

    Δx·miss_x + Δy·miss_y − Δ(d + z)·s = −Δh

Summing over all pairs equals centring each column, which costs O(N). In the orthogonal columns q1, q2 (from x and y)
and w (what is left of d + z), the normal matrix is diagonal. The few pairs that the pair rule drops are then taken
off it again. Solving for the miss, not the position, is what lets float32 do: it cannot hold the squared ranges.

The noise's parts along q1, q2 and w depend on the stations alone, so neighbouring cells share them. A systematic delay
b is therefore kept apart from the noise: it lengthens d, and adds b(d + b/2) to h.
"""

import math

from locator.earth import Floats
from locator.kernels.geodesy import sight
from locator.kernels.hearing import sort_by
from locator.kernels.jit import entry, inline, inline_ir
from locator.kernels.lanes import LANES, SINGLE_LANES, Lanes, any_lane, load, store, where, width, zeros
from locator.kernels.model import (
    LATE_KM,
    PLANE_X,
    PLANE_Y,
    TIMING_KM,
    Cells,
    Model,
    Noise,
    Reals,
    Scratch,
)
from locator.kernels.sweep import in_runs, sweep
from locator.kernels.tally import any_unlocated, store_misses, unit_noise

# Columns of `Scratch.terms`. BEND is the part of the distances that no plane wave explains.
DISTANCE, SIGMA, H_OF_DELAY, Q1, Q2, BEND = range(6)
# The determinant of the normal matrix, as a share of what it is with every pair in.
TOO_LITTLE_FOR_FLOAT32, SINGULAR = 0.02, 1e-12

# A cell's x and y in the network's plane, and the cosine and sine of the turn to its own north.
Place = tuple[float, float, float, float]
# The matrix from a miss along q1 and q2 to the cell's east and north; then the distances' parts along q1 and q2.
Basis = tuple[float, float, float, float, float, float]


@inline
def _place_in_plane(centre: Floats, here: Floats) -> Place:
    distance, east, north, _ = sight(centre, here)
    if distance == 0:
        return 0.0, 0.0, 1.0, 0.0
    _, back_east, back_north, _ = sight(here, centre)
    cosine, sine = -(east * back_east + north * back_north), north * back_east - east * back_north
    return distance * east, distance * north, cosine, sine


@inline
def _prepare(model: Model, scratch: Scratch, count: int, place: Place) -> Basis:
    """Fill `scratch.terms`. Stations in a line give a basis of NaN, and so no position."""
    terms, (x, y, cosine, sine) = scratch.terms, place
    mean_x = mean_y = mean_d = 0.0
    for i in range(count):
        sensor = model.sensors[scratch.heard[i]]
        dx, dy, late = sensor[PLANE_X] - x, sensor[PLANE_Y] - y, scratch.sights[scratch.heard[i], LATE_KM]
        distance = math.sqrt(dx * dx + dy * dy) + late
        terms[i, Q1], terms[i, Q2], terms[i, SIGMA] = sensor[PLANE_X], sensor[PLANE_Y], sensor[TIMING_KM]
        terms[i, DISTANCE], terms[i, H_OF_DELAY] = distance, late * (distance - late / 2)
        mean_x, mean_y, mean_d = mean_x + sensor[PLANE_X], mean_y + sensor[PLANE_Y], mean_d + distance
    mean_x, mean_y, mean_d = mean_x / count, mean_y / count, mean_d / count
    xx = xy = yy = xd = yd = 0.0
    for i in range(count):
        dx, dy, dd = terms[i, Q1] - mean_x, terms[i, Q2] - mean_y, terms[i, DISTANCE] - mean_d
        xx, xy, yy, xd, yd = xx + dx * dx, xy + dx * dy, yy + dy * dy, xd + dx * dd, yd + dy * dd
    # Centred, x = l11·q1 and y = l21·q1 + l22·q2.
    over_l11 = 1 / math.sqrt(xx) if xx * yy - xy * xy > 1e-10 * (xx + yy) ** 2 else math.nan
    l21, along_q1 = xy * over_l11, xd * over_l11
    over_l22 = 1 / math.sqrt(yy - l21 * l21)
    along_q2 = (yd - l21 * along_q1) * over_l22
    for i in range(count):
        q1 = (terms[i, Q1] - mean_x) * over_l11
        q2 = (terms[i, Q2] - mean_y - l21 * q1) * over_l22
        terms[i, Q1], terms[i, Q2] = q1, q2
        terms[i, BEND] = terms[i, DISTANCE] - mean_d - along_q1 * q1 - along_q2 * q2
        for column in range(BEND + 1):
            scratch.single_terms[i, column] = terms[i, column]
    x2 = -l21 * over_l11 * over_l22
    east2, north2 = cosine * x2 - sine * over_l22, sine * x2 + cosine * over_l22
    return cosine * over_l11, east2, sine * over_l11, north2, along_q1, along_q2


@inline
def _find_close_pairs(model: Model, scratch: Scratch, count: int) -> int:
    """Find every pair that the noise could bring within the pair rule.

    Each row of `scratch.spans` is a run in `scratch.order`, whose first station pairs with each of the others.
    """
    widest = 0.0
    for i in range(count):
        scratch.order[i], scratch.keys[i] = i, scratch.terms[i, DISTANCE]
        widest = max(widest, scratch.terms[i, SIGMA])
    sort_by(scratch.order, count, scratch.keys)
    spans = 0
    for first in range(count - 1):
        i, stop = scratch.order[first], first + 1
        limit = scratch.keys[i] + model.pair_km + model.noise.peak * (scratch.terms[i, SIGMA] + widest)
        while stop < count and scratch.keys[scratch.order[stop]] <= limit:
            stop += 1
        scratch.spans[spans, 0], scratch.spans[spans, 1] = first, stop
        spans += stop > first + 1
    return spans if model.pair_km > 0 else 0


@inline
def _project(noise: Noise, terms: Reals, count: int, trial: int, parts: Reals, at: int) -> None:
    """From `parts[at]` on, in lanes: the noise along q1 and q2, then each station's noise and its part of w."""
    lanes = width(terms)
    mean_z = z1 = z2 = zeros(terms)
    for i in range(count):
        z = unit_noise(noise, terms, i, trial) * terms[i, SIGMA]
        mean_z, z1, z2 = mean_z + z, z1 + z * terms[i, Q1], z2 + z * terms[i, Q2]
        store(parts, at + (2 * i + 2) * lanes, z)
    mean_z *= 1 / count
    store(parts, at, z1)
    store(parts, at + lanes, z2)
    for i in range(count):
        z = load(parts, at + (2 * i + 2) * lanes)
        store(parts, at + (2 * i + 3) * lanes, z - mean_z - z1 * terms[i, Q1] - z2 * terms[i, Q2])


@inline
def _is_projected(scratch: Scratch, count: int, start: int, stop: int) -> bool:
    """Whether `scratch.projections` are those of these trials and stations. From here on they are taken to be."""
    known = scratch.projected
    same = known[0] == start and known[1] == stop and known[2] == count
    known[0], known[1], known[2] = start, stop, count
    for i in range(count):
        same &= known[3 + i] == scratch.heard[i]
        known[3 + i] = scratch.heard[i]
    return bool(same)


@inline
def _station(terms: Reals, parts: Reals, at: int, i: int) -> tuple[Lanes, Lanes, Lanes]:
    """Its z, w and h."""
    z, w = load(parts, at + (2 * i + 2) * width(terms)), load(parts, at + (2 * i + 3) * width(terms))
    return z, w + terms[i, BEND], z * (z * 0.5 + terms[i, DISTANCE]) + terms[i, H_OF_DELAY]


@inline
def _solve(
    pair_km: float, scratch: Scratch, terms: Reals, parts: Reals, at: int, basis: Basis, count: int, spans: int
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """A trial in each lane, in the precision of `terms`: the misses, the determinant's share, and w·w."""
    ww = wh = h1 = h2 = zero = zeros(terms)
    for i in range(count):
        _, w, h = _station(terms, parts, at, i)
        ww, wh, h1, h2 = ww + w * w, wh + w * h, h1 + h * terms[i, Q1], h2 + h * terms[i, Q2]

    determinant = zero + 1
    if spans == 0:
        s = wh / ww
    else:
        a11, a12, a22, a1w, a2w, aww = determinant, zero, determinant, zero, zero, ww
        for span in range(spans):
            i = scratch.order[scratch.spans[span, 0]]
            zi, wi, hi = _station(terms, parts, at, i)
            for place in range(scratch.spans[span, 0] + 1, scratch.spans[span, 1]):
                j = scratch.order[place]
                zj, wj, hj = _station(terms, parts, at, j)
                dropped = abs(zi - zj + (scratch.terms[i, DISTANCE] - scratch.terms[j, DISTANCE])) <= pair_km
                if not any_lane(dropped):
                    continue
                weight = where(dropped, zero + 1 / count, 0)
                d1, d2 = terms[i, Q1] - terms[j, Q1], terms[i, Q2] - terms[j, Q2]
                dw, dh = wi - wj, hi - hj
                w1, w2, w3 = weight * d1, weight * d2, weight * dw
                a11, a12, a22 = a11 - w1 * d1, a12 - w1 * d2, a22 - w2 * d2
                a1w, a2w, aww = a1w - w1 * dw, a2w - w2 * dw, aww - w3 * dw
                h1, h2, wh = h1 - w1 * dh, h2 - w2 * dh, wh - w3 * dh
        minor = a11 * a22 - a12 * a12
        over_minor = 1 / minor
        k1, k2 = (a22 * a1w - a12 * a2w) * over_minor, (a11 * a2w - a12 * a1w) * over_minor
        pivot = aww - k1 * a1w - k2 * a2w
        s = (wh - k1 * h1 - k2 * h2) / pivot
        h1, h2 = (a22 * h1 - a12 * h2) * over_minor - k1 * s, (a11 * h2 - a12 * h1) * over_minor - k2 * s
        determinant = where(minor > 0, minor * pivot / ww, 0)

    east1, east2, north1, north2, along_q1, along_q2 = basis
    miss1, miss2 = (load(parts, at) + along_q1) * s - h1, (load(parts, at + width(terms)) + along_q2) * s - h2
    return miss1 * east1 + miss2 * east2, miss1 * north1 + miss2 * north2, determinant, ww


@inline
def simulate_linear(model: Model, scratch: Scratch, here: Floats, count: int, start: int, stop: int) -> None:
    """A run of trials for a stroke heard by the first `count` stations. What float32 leaves in doubt takes float64."""
    basis = _prepare(model, scratch, count, _place_in_plane(model.centre, here))
    spans = _find_close_pairs(model, scratch, count)
    terms, variance = scratch.single_terms, scratch.terms[0, SIGMA] ** 2
    parts, size = scratch.projections, (2 * count + 2) * SINGLE_LANES
    most, all_sure = len(parts) // size * SINGLE_LANES, zeros(terms) < 1
    for first in range(start, stop, most):
        last = min(first + most, stop)
        if not _is_projected(scratch, count, first, last):
            for trial in range(first, last, SINGLE_LANES):
                _project(model.noise, terms, count, trial, parts, (trial - first) // SINGLE_LANES * size)
        at = 0
        for trial in range(first, last, SINGLE_LANES):
            east, north, determinant, ww = _solve(model.pair_km, scratch, terms, parts, at, basis, count, spans)
            sure = (determinant > TOO_LITTLE_FOR_FLOAT32) & (ww > 1e-6 * variance)
            store_misses(scratch.misses, trial, east, north, sure)
            at, all_sure = at + size, all_sure & sure
    if any_lane(~all_sure):
        for trial in range(start, stop, LANES):
            if any_unlocated(scratch.misses, scratch.terms, trial):
                _project(model.noise, scratch.terms, count, trial, scratch.readings, 0)
                fix = _solve(model.pair_km, scratch, scratch.terms, scratch.readings, 0, basis, count, spans)
                store_misses(
                    scratch.misses, trial, fix[0], fix[1], (fix[2] > SINGULAR) & (fix[3] > SINGULAR * variance)
                )


@inline_ir
def _linear(model: Model, scratch: Scratch, here: Floats, count: int, efficiency: float) -> None:
    in_runs(simulate_linear, model, scratch, here, count, efficiency)


@entry
def sweep_linear(model: Model, scratch: Scratch, cells: Cells) -> None:
    sweep(_linear, model, scratch, cells)
