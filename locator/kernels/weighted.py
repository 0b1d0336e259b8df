"""Monte Carlo with the weighted solver, in a frame around the source.

On the ground that is the azimuthal equidistant plane, which keeps the true distance and direction to every station, so
the trials need no geodesics. Aloft it is the cell's east, north and up.
"""

from locator.earth import Floats
from locator.kernels.aloft import altitude_km, solve_aloft
from locator.kernels.angles import sine_cosine
from locator.kernels.hearing import sideways_error_km
from locator.kernels.jit import entry, inline, inner, pasted
from locator.kernels.lanes import LANES, SINGLE_LANES, across, any_lane, first_lanes, lane, where, zeros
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
    MISS_UU,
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
    Room,
)
from locator.kernels.solver import TIE, plausible_chi2, solve, solve_plainly, spare_measurements
from locator.kernels.sweep import in_runs, sweep
from locator.kernels.tally import add_misses, close, no_misses, record, unit_noise

# Further columns of the solver's table, which only the simulation reads: the timing error and the delay in km, the
# bearing's error and offset as angles in the plane, and the true bearing.
SIGMA, LATE, SIGMA_RAD, TURN, BACK_X, BACK_Y = range(FROM_ORIGIN + 1, FROM_ORIGIN + 7)
# float32 serves where the weakest direction keeps this share of the weights, the error is under this share of the
# longest distance, and no bearing weighs more than this (0.02°).
LEAST_CONDITION, MOST_ERROR_SHARE, MOST_BEARING_WEIGHT = 3e-5, 0.06, 1e7


@inline
def _lay_out(model: Model, room: Room, count: int) -> float:
    """Fill the solver's table, and give its slack: more than the χ² that the systematic errors add."""
    table = room.terms
    total = late = late2 = turn2 = 0.0
    for i in range(count):
        station = room.heard[i]
        sight, sensor, sideways_km = (
            room.sights[station],
            model.sensors[station],
            sideways_error_km(model, room, station),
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
def _suits_float32(room: Room, count: int) -> bool:
    """Whether the fixes will be well determined. If so, `room.single_terms` is ready."""
    table, total, longest_km = room.single_terms, 0.0, 0.0
    for i in range(count):
        for column in range(BACK_Y + 1):
            table[i, column] = room.terms[i, column]
        if table[i, BEARING_WEIGHT] > MOST_BEARING_WEIGHT:
            return False
        total, longest_km = total + table[i, TIME_WEIGHT], max(longest_km, table[i, FROM_ORIGIN])
    zero = zeros(table)
    # Only the normal matrix is wanted, which the readings have no part in.
    at = misfit(table, room.single_readings, count, zero, zero, zero, False)
    least = lane(weakest(at, False), 0)
    return bool(
        spare_measurements(table, count, 3) > 0
        and least > LEAST_CONDITION * (total + lane(at.xx + at.yy, 0))
        and least * (MOST_ERROR_SHARE * longest_km) ** 2 > 1
    )


@inner
def _simulate_in_float64(
    model: Model, room: Room, count: int, slack: float, start: int, stop: int, misses: Floats
) -> None:
    table, readings = room.terms, room.readings
    sums = no_misses(table)
    for trial in range(start, stop, LANES):
        _measure(model.noise, 1 + model.bearings, table, readings, count, trial)
        (x, y, chi2), fixed, ghost = solve(table, readings, count, slack)
        located = fixed & (ghost[2] > chi2 + TIE) & first_lanes(table, stop - trial)
        sums = add_misses(sums, x, y, located)
        record(misses, trial, stop, (x, y), located)
    close(sums, room.tally)


@inner
def simulate_weighted(
    model: Model, room: Room, count: int, x: float, y: float, start: int, stop: int, misses: Floats
) -> None:
    """Tally a run of trials for a ground stroke heard by the first `count` stations. What is in doubt takes float64."""
    slack = _lay_out(model, room, count)
    if not _suits_float32(room, count):
        _simulate_in_float64(model, room, count, slack, start, stop, misses)
        return
    table, readings = room.single_terms, room.single_readings
    sums, plausible = no_misses(table), plausible_chi2(spare_measurements(table, count, 3)) + slack
    for trial in range(start, stop, SINGLE_LANES):
        _measure(model.noise, 1 + model.bearings, table, readings, count, trial)
        east, north, sure = solve_plainly(table, readings, count, plausible)
        wanted = first_lanes(table, stop - trial)
        if any_lane(wanted & ~sure):
            _simulate_in_float64(model, room, count, slack, trial, min(trial + SINGLE_LANES, stop), misses)
            continue
        sums = add_misses(sums, east, north, wanted)
        record(misses, trial, stop, (east, north), wanted)
    close(sums, room.tally)


@inner
def simulate_aloft(
    model: Model, room: Room, count: int, x: float, y: float, start: int, stop: int, misses: Floats
) -> None:
    """As `simulate_weighted`, for a source aloft."""
    slack = _lay_out(model, room, count)
    table, readings = room.terms, room.readings
    sums, up2 = no_misses(table), zeros(table)
    for trial in range(start, stop, LANES):
        _measure(model.noise, 1 + model.bearings, table, readings, count, trial)
        east, north, z, _, fixed = solve_aloft(table, readings, count, -model.altitude_km, slack)
        located, up = fixed & first_lanes(table, stop - trial), altitude_km(east, north, z, 0.0)
        sums, up2 = add_misses(sums, east, north, located), where(located, up2 + up * up, up2)
        record(misses, trial, stop, (east, north, up), located)
    close(sums, room.tally)
    room.tally[MISS_UU] += across(up2)


@pasted
def _weighted(model: Model, room: Room, here: Floats, count: int, efficiency: float, misses: Floats) -> None:
    in_runs(simulate_weighted, model, room, 0.0, 0.0, count, efficiency, misses)


@pasted
def _aloft(model: Model, room: Room, here: Floats, count: int, efficiency: float, misses: Floats) -> None:
    in_runs(simulate_aloft, model, room, 0.0, 0.0, count, efficiency, misses)


@entry
def sweep_weighted(model: Model, room: Room, cells: Cells) -> None:
    sweep(_weighted, model, room, cells)


@entry
def sweep_aloft(model: Model, room: Room, cells: Cells) -> None:
    sweep(_aloft, model, room, cells)
