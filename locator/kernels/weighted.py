"""Monte Carlo with the weighted solver, in a frame around the source.

On the ground that is the azimuthal equidistant plane, which keeps the true distance and direction to every station, so
the trials need no geodesics. Aloft it is the cell's east, north and up.
"""

import math

from locator.earth import Floats
from locator.kernels.aloft import altitude_km, solve_aloft
from locator.kernels.angles import sine_cosine
from locator.kernels.efficiency import tally_efficiencies
from locator.kernels.hearing import sideways_error_km
from locator.kernels.jit import entry, inline, inline_ir
from locator.kernels.lanes import (
    LANES,
    SINGLE_LANES,
    Lanes,
    across,
    any_lane,
    inverse_sqrt,
    load_like,
    store,
    where,
    zeros,
)
from locator.kernels.misfit import (
    ARRIVAL,
    BEARING_WEIGHT,
    BEARING_X,
    BEARING_Y,
    FROM_ORIGIN,
    LANE_BEARING_WEIGHT,
    LANE_TIME_WEIGHT,
    TIME_WEIGHT,
    X,
    Y,
    Z,
    bearing_weight,
    is_single,
    misfit,
    set_reading,
    weighs_lanes,
)
from locator.kernels.model import (
    BEARING_RAD,
    LATE_KM,
    LEVEL_KM,
    LEVER_KM,
    PATH_KM,
    RISE_KM,
    TIMING_KM,
    TO_EAST,
    TO_NORTH,
    TURN_RAD,
    Cells,
    Model,
    Reals,
    Scratch,
    Singles,
)
from locator.kernels.reports import draw_trials, prepare, share_above
from locator.kernels.solver import TIE, plausible_chi2, solve, solve_plainly, spare_measurements
from locator.kernels.special import clip
from locator.kernels.sweep import in_runs, sweep
from locator.kernels.tally import any_unlocated, store_misses, sum_up, unit_noise

# Further columns of the solver's table, which only the simulation reads: the timing error and the delay in km, the
# bearing's error and offset as angles in the plane, and the true bearing.
SIGMA, LATE, SIGMA_RAD, TURN, BACK_X, BACK_Y = range(FROM_ORIGIN + 1, FROM_ORIGIN + 7)
# float32 serves where the weakest direction keeps this share of the weights, the error is under this share of the
# longest distance, and no bearing weighs more than this (0.02°).
LEAST_CONDITION, MOST_ERROR_SHARE, MOST_BEARING_WEIGHT = 3e-5, 0.06, 1e7


@inline
def _lay_out(model: Model, scratch: Scratch, count: int) -> float:
    """Fill the solver's table, and give its slack: more than the χ² that the systematic errors add."""
    table = scratch.terms
    total = late = late2 = turn2 = 0.0
    for i in range(count):
        station = scratch.heard[i]
        sight, sensor, sideways_km = (
            scratch.sights[station],
            model.sensors[station],
            sideways_error_km(model, scratch, station),
        )
        table[i, X], table[i, Y] = sight[LEVEL_KM] * sight[TO_EAST], sight[LEVEL_KM] * sight[TO_NORTH]
        table[i, Z], table[i, FROM_ORIGIN] = sight[RISE_KM], sight[PATH_KM]
        table[i, SIGMA], table[i, LATE] = sensor[TIMING_KM], sight[LATE_KM]
        table[i, BACK_X], table[i, BACK_Y] = -sight[TO_EAST], -sight[TO_NORTH]
        table[i, TIME_WEIGHT] = weight = 1 / sensor[TIMING_KM] ** 2
        total, late, late2 = total + weight, late + weight * sight[LATE_KM], late2 + weight * sight[LATE_KM] ** 2
        table[i, BEARING_WEIGHT] = table[i, SIGMA_RAD] = table[i, TURN] = 0.0
        if sideways_km:
            table[i, SIGMA_RAD] = sideways_km / sight[LEVEL_KM]
            table[i, TURN] = sensor[TURN_RAD] * sight[LEVER_KM] / sight[LEVEL_KM]
            table[i, BEARING_WEIGHT] = 1 / table[i, SIGMA_RAD] ** 2
            turn2 += (sensor[TURN_RAD] / sensor[BEARING_RAD]) ** 2
    return 2 * (late2 - late * late / total + turn2)


@inline
def _measure(model: Model, table: Reals, readings: Reals, count: int, trial: int) -> None:
    """Readings that weigh lanes must have their weights."""
    for i in range(count):
        late_km = unit_noise(model.noise, table, (1 + model.bearings) * i, trial) * table[i, SIGMA] + table[i, LATE]
        set_reading(readings, i, ARRIVAL, late_km if is_single(table) else late_km + table[i, FROM_ORIGIN])
        if table[i, BEARING_WEIGHT] > 0:
            noise = unit_noise(model.noise, table, 2 * i + 1, trial)
            error = noise * table[i, SIGMA_RAD]
            if weighs_lanes(readings):
                weight = bearing_weight(table, readings, i)
                error = where(weight > 0, clip(noise * inverse_sqrt(weight), -math.pi, math.pi), 0)
            sine, cosine = sine_cosine(error + table[i, TURN])
            set_reading(readings, i, BEARING_X, cosine * table[i, BACK_X] + sine * table[i, BACK_Y])
            set_reading(readings, i, BEARING_Y, cosine * table[i, BACK_Y] - sine * table[i, BACK_X])


@inline
def _weigh(table: Reals, readings: Reals, reported: Singles, count: int, first_lane: int, active: Lanes) -> None:
    """Give each active lane the weights of the stations that report in it, and the other lanes none."""
    for i in range(count):
        share = where(active, load_like(table, reported, i * SINGLE_LANES + first_lane), 0)
        set_reading(readings, i, LANE_TIME_WEIGHT, where(share > 0, table[i, TIME_WEIGHT] - zeros(table), 0))
        set_reading(readings, i, LANE_BEARING_WEIGHT, share * table[i, BEARING_WEIGHT])


@inline
def _to_float32(scratch: Scratch, count: int) -> bool:
    """Fill `scratch.single_terms`, unless a bearing weighs too much."""
    for i in range(count):
        for column in range(BACK_Y + 1):
            scratch.single_terms[i, column] = scratch.terms[i, column]
        if scratch.terms[i, BEARING_WEIGHT] > MOST_BEARING_WEIGHT:
            return False
    return True


@inline
def _well_determined(table: Singles, count: int, total: Lanes, xx: Lanes, xy: Lanes, yy: Lanes, spare: Lanes) -> Lanes:
    """Whether float32 serves, from the times' total weight and the normal matrix at the true place."""
    least, longest_km = (xx * yy - xy * xy) / (xx + yy), 0.0
    for i in range(count):
        longest_km = max(longest_km, table[i, FROM_ORIGIN])
    is_firm = (least > LEAST_CONDITION * (total + xx + yy)) & (least * (MOST_ERROR_SHARE * longest_km) ** 2 > 1)
    return is_firm & (spare > 0)


@inline
def simulate_weighted(model: Model, scratch: Scratch, here: Floats, count: int, start: int, stop: int) -> None:
    """A run of trials for a ground stroke heard by the first `count` stations. What is in doubt takes float64."""
    slack = _lay_out(model, scratch, count)
    table, readings = scratch.single_terms, scratch.single_readings
    tried = _to_float32(scratch, count)
    if tried:
        total = zero = zeros(table)
        for i in range(count):
            total += table[i, TIME_WEIGHT]
        # Only the normal matrix is wanted, which the readings have no part in.
        at = misfit(table, readings, count, zero, zero, zero, False)
        spare = spare_measurements(table, readings, count, 3)
        suits, plausible = _well_determined(table, count, total, at.xx, at.xy, at.yy, spare), plausible_chi2(spare)
        tried = any_lane(suits)
        for trial in range(start, stop if tried else start, SINGLE_LANES):
            _measure(model, table, readings, count, trial)
            east, north, sure = solve_plainly(table, readings, count, plausible + slack, zero < 1)
            store_misses(scratch.misses, trial, east, north, sure)
    for trial in range(start, stop, LANES):
        if not tried or any_unlocated(scratch.misses, scratch.terms, trial):
            _measure(model, scratch.terms, scratch.readings, count, trial)
            (x, y, chi2), fixed, ghost = solve(scratch.terms, scratch.readings, count, slack)
            store_misses(scratch.misses, trial, x, y, fixed & (ghost[2] > chi2 + TIE))


@inline
def _solve_in_doubt(model: Model, scratch: Scratch, count: int, trial: int, first_lane: int, slack: float) -> None:
    """Those of a float64's lanes whose miss is infinite so far."""
    table, readings, misses = scratch.terms, scratch.lane_readings, scratch.misses
    east, north = load_like(table, misses, trial), load_like(table, misses, misses.shape[1] + trial)
    doubted = east > 1e30
    if any_lane(doubted):
        _weigh(table, readings, scratch.reported, count, first_lane, doubted)
        _measure(model, table, readings, count, trial)
        (x, y, chi2), fixed, ghost = solve(table, readings, count, slack)
        located = ~doubted | fixed & (ghost[2] > chi2 + TIE)
        store_misses(misses, trial, where(doubted, x, east), where(doubted, y, north), located)


@inline
def simulate_missing(model: Model, scratch: Scratch, here: Floats, count: int, efficiency: float) -> None:
    """All trials for a ground stroke, each with the stations that report it."""
    slack, reporters = _lay_out(model, scratch, count), scratch.single_reporters
    table, readings, tried = scratch.single_terms, scratch.single_lane_readings, _to_float32(scratch, count)
    least_score = prepare(model, scratch, reporters, count)
    share = share_above(least_score)
    enough = detected = zero = zeros(table)
    for trial in range(0, model.trials, SINGLE_LANES):
        drawn = draw_trials(model, scratch, reporters, count, share, trial, model.trials)
        enough, detected = where(drawn.enough, enough + 1, enough), where(drawn.detected, detected + 1, detected)
        east, north, sure = zero, zero, zero > 0
        if tried and any_lane(drawn.detected):
            _weigh(table, readings, scratch.reported, drawn.used, 0, drawn.detected)
            spare = spare_measurements(table, readings, drawn.used, 3)
            suits = _well_determined(table, drawn.used, drawn.time_weight, drawn.xx, drawn.xy, drawn.yy, spare)
            if any_lane(suits):
                _measure(model, table, readings, drawn.used, trial)
                east, north, sure = solve_plainly(table, readings, drawn.used, plausible_chi2(spare) + slack, suits)
        store_misses(scratch.misses, trial, where(sure, east, math.inf), north, drawn.detected)
        for first_lane in range(0, SINGLE_LANES, LANES):
            _solve_in_doubt(model, scratch, drawn.used, trial + first_lane, first_lane, slack)
    sum_up(scratch.misses, model.trials, across(detected), False, scratch.tally)
    tally_efficiencies(model, scratch, reporters, count, least_score, across(enough), across(detected))


@inline
def _locate_aloft(model: Model, scratch: Scratch, readings: Floats, count: int, trial: int, slack: float) -> None:
    _measure(model, scratch.terms, readings, count, trial)
    east, north, z, _, fixed = solve_aloft(scratch.terms, readings, count, -model.altitude_km, slack)
    store_misses(scratch.misses, trial, east, north, fixed)
    store(scratch.misses, 2 * scratch.misses.shape[1] + trial, altitude_km(east, north, z, 0.0))


@inline
def simulate_aloft(model: Model, scratch: Scratch, here: Floats, count: int, start: int, stop: int) -> None:
    """As `simulate_weighted`, for a source aloft."""
    slack = _lay_out(model, scratch, count)
    for trial in range(start, stop, LANES):
        _locate_aloft(model, scratch, scratch.readings, count, trial, slack)


@inline
def simulate_missing_aloft(model: Model, scratch: Scratch, here: Floats, count: int, efficiency: float) -> None:
    """As `simulate_missing`, for a source aloft."""
    slack, reporters = _lay_out(model, scratch, count), scratch.reporters
    least_score = prepare(model, scratch, reporters, count)
    share = share_above(least_score)
    enough = detected = zeros(reporters)
    for trial in range(0, model.trials, LANES):
        drawn = draw_trials(model, scratch, reporters, count, share, trial, model.trials)
        enough, detected = where(drawn.enough, enough + 1, enough), where(drawn.detected, detected + 1, detected)
        _weigh(scratch.terms, scratch.lane_readings, scratch.reported, drawn.used, 0, drawn.detected)
        _locate_aloft(model, scratch, scratch.lane_readings, drawn.used, trial, slack)
    sum_up(scratch.misses, model.trials, across(detected), True, scratch.tally)
    tally_efficiencies(model, scratch, reporters, count, least_score, across(enough), across(detected))


@inline_ir
def _weighted(model: Model, scratch: Scratch, here: Floats, count: int, efficiency: float) -> None:
    in_runs(simulate_weighted, model, scratch, here, count, efficiency)


@inline_ir
def _aloft(model: Model, scratch: Scratch, here: Floats, count: int, efficiency: float) -> None:
    in_runs(simulate_aloft, model, scratch, here, count, efficiency)


@entry
def sweep_weighted(model: Model, scratch: Scratch, cells: Cells) -> None:
    sweep(_weighted, model, scratch, cells)


@entry
def sweep_aloft(model: Model, scratch: Scratch, cells: Cells) -> None:
    sweep(_aloft, model, scratch, cells)


@entry
def sweep_missing(model: Model, scratch: Scratch, cells: Cells) -> None:
    sweep(simulate_missing, model, scratch, cells)


@entry
def sweep_missing_aloft(model: Model, scratch: Scratch, cells: Cells) -> None:
    sweep(simulate_missing_aloft, model, scratch, cells)
