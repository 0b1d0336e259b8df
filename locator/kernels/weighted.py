"""Monte Carlo with the weighted solver, in a frame around the source.

On the ground that is the azimuthal equidistant plane, which keeps the true distance and direction to every station, so
the trials need no geodesics. Aloft it is the cell's east, north and up.
"""

from locator.earth import Floats
from locator.kernels.aloft import altitude_km, solve_aloft
from locator.kernels.angles import sine_cosine
from locator.kernels.hearing import sideways_error_km
from locator.kernels.jit import entry, inline, inline_ir, inner
from locator.kernels.lanes import LANES, SINGLE_LANES, lane, store, zeros
from locator.kernels.misfit import (
    ARRIVAL,
    BEARING_WEIGHT,
    BEARING_X,
    BEARING_Y,
    FROM_ORIGIN,
    TIME_WEIGHT,
    X,
    Y,
    Z,
    is_single,
    misfit,
    set_reading,
    weakest,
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
    Noise,
    Reals,
    Scratch,
)
from locator.kernels.solver import TIE, plausible_chi2, solve, solve_plainly, spare_measurements
from locator.kernels.sweep import in_runs, sweep
from locator.kernels.tally import any_unlocated, store_misses, unit_noise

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
def _measure(noise: Noise, rows_each: int, table: Reals, readings: Reals, count: int, trial: int) -> None:
    for i in range(count):
        late_km = unit_noise(noise, table, rows_each * i, trial) * table[i, SIGMA] + table[i, LATE]
        set_reading(readings, i, ARRIVAL, late_km if is_single(table) else late_km + table[i, FROM_ORIGIN])
        if table[i, BEARING_WEIGHT] > 0:
            sine, cosine = sine_cosine(
                unit_noise(noise, table, 2 * i + 1, trial) * table[i, SIGMA_RAD] + table[i, TURN]
            )
            set_reading(readings, i, BEARING_X, cosine * table[i, BACK_X] + sine * table[i, BACK_Y])
            set_reading(readings, i, BEARING_Y, cosine * table[i, BACK_Y] - sine * table[i, BACK_X])


@inline
def _suits_float32(scratch: Scratch, count: int) -> bool:
    """Whether the fixes will be well determined. If so, `scratch.single_terms` is ready."""
    table, total, longest_km = scratch.single_terms, 0.0, 0.0
    for i in range(count):
        for column in range(BACK_Y + 1):
            table[i, column] = scratch.terms[i, column]
        if table[i, BEARING_WEIGHT] > MOST_BEARING_WEIGHT:
            return False
        total, longest_km = total + table[i, TIME_WEIGHT], max(longest_km, table[i, FROM_ORIGIN])
    zero = zeros(table)
    # Only the normal matrix is wanted, which the readings have no part in.
    at = misfit(table, scratch.single_readings, count, zero, zero, zero, False)
    least = lane(weakest(at, False), 0)
    return bool(
        spare_measurements(table, count, 3) > 0
        and least > LEAST_CONDITION * (total + lane(at.xx + at.yy, 0))
        and least * (MOST_ERROR_SHARE * longest_km) ** 2 > 1
    )


@inner
def simulate_weighted(model: Model, scratch: Scratch, here: Floats, count: int, start: int, stop: int) -> None:
    """A run of trials for a ground stroke heard by the first `count` stations. What is in doubt takes float64."""
    slack = _lay_out(model, scratch, count)
    tried = _suits_float32(scratch, count)
    if tried:
        table, readings = scratch.single_terms, scratch.single_readings
        plausible = plausible_chi2(spare_measurements(table, count, 3)) + slack
        for trial in range(start, stop, SINGLE_LANES):
            _measure(model.noise, 1 + model.bearings, table, readings, count, trial)
            east, north, sure = solve_plainly(table, readings, count, plausible)
            store_misses(scratch.misses, trial, east, north, sure)
    for trial in range(start, stop, LANES):
        if not tried or any_unlocated(scratch.misses, scratch.terms, trial):
            _measure(model.noise, 1 + model.bearings, scratch.terms, scratch.readings, count, trial)
            (x, y, chi2), fixed, ghost = solve(scratch.terms, scratch.readings, count, slack)
            store_misses(scratch.misses, trial, x, y, fixed & (ghost[2] > chi2 + TIE))


@inner
def simulate_aloft(model: Model, scratch: Scratch, here: Floats, count: int, start: int, stop: int) -> None:
    """As `simulate_weighted`, for a source aloft."""
    slack = _lay_out(model, scratch, count)
    for trial in range(start, stop, LANES):
        _measure(model.noise, 1 + model.bearings, scratch.terms, scratch.readings, count, trial)
        east, north, z, _, fixed = solve_aloft(scratch.terms, scratch.readings, count, -model.altitude_km, slack)
        store_misses(scratch.misses, trial, east, north, fixed)
        store(scratch.misses, 2 * scratch.misses.shape[1] + trial, altitude_km(east, north, z, 0.0))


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
