"""Monte Carlo with the weighted solver, in the azimuthal equidistant plane around the cell.

That plane keeps the true distance and direction to every station, so the trials need no geodesics.
"""

from locator.earth import Floats
from locator.kernels.angles import sine_cosine
from locator.kernels.jit import inline, inner
from locator.kernels.lanes import LANES, Lanes, first_lanes, like, load, store, zeros
from locator.kernels.misfit import ARRIVAL, BEARING_WEIGHT, BEARING_X, BEARING_Y, TIME_WEIGHT, X, Y, slot
from locator.kernels.model import (
    BEARING_RAD,
    DISTANCE_KM,
    LEVER_KM,
    TIMING_KM,
    TO_EAST,
    TO_NORTH,
    Model,
    Room,
    Tally,
)
from locator.kernels.solver import TIE, solve
from locator.kernels.tally import add_misses, close, record

# A further column of the solver's table: the bearing error as an angle in the plane.
PLANE_BEARING_RAD = 4


@inline
def sideways_error_km(model: Model, room: Room, station: int) -> float:
    """How far sideways a station's bearing error carries at the cell. 0 means no bearing, as from the cell itself."""
    lever_km = room.sights[station, LEVER_KM]
    return float(model.sensors[station, BEARING_RAD] * lever_km) if lever_km > 1e-3 else 0.0


@inline
def _unit_noise(model: Model, room: Room, row: int, trial: int) -> Lanes:
    return like(zeros(room.terms), load(model.noise.values, model.noise.starts[row] + trial))


@inner
def simulate_weighted(model: Model, room: Room, count: int, start: int, stop: int, misses: Floats) -> Tally:
    """Solve a run of trials for a stroke heard by the first `count` stations."""
    table, readings = room.terms, room.readings
    for i in range(count):
        station = room.heard[i]
        sight, sideways_km = room.sights[station], sideways_error_km(model, room, station)
        table[i, X], table[i, Y] = sight[DISTANCE_KM] * sight[TO_EAST], sight[DISTANCE_KM] * sight[TO_NORTH]
        table[i, TIME_WEIGHT] = 1 / model.sensors[station, TIMING_KM] ** 2
        table[i, PLANE_BEARING_RAD] = sideways_km / sight[DISTANCE_KM]
        table[i, BEARING_WEIGHT] = 1 / table[i, PLANE_BEARING_RAD] ** 2 if sideways_km else 0.0
    rows_each = 2 if model.bearings else 1
    zero = zeros(table)
    sums = (zero, zero, zero, zero, zero)
    for trial in range(start, stop, LANES):
        for i in range(count):
            station = room.heard[i]
            sight = room.sights[station]
            noise_km = _unit_noise(model, room, rows_each * i, trial) * model.sensors[station, TIMING_KM]
            store(readings, slot(i, ARRIVAL), noise_km + sight[DISTANCE_KM])
            if table[i, BEARING_WEIGHT] > 0:
                sine, cosine = sine_cosine(_unit_noise(model, room, 2 * i + 1, trial) * table[i, PLANE_BEARING_RAD])
                east, north = -sight[TO_EAST], -sight[TO_NORTH]
                store(readings, slot(i, BEARING_X), cosine * east + sine * north)
                store(readings, slot(i, BEARING_Y), cosine * north - sine * east)
        (x, y, chi2), fixed, ghost = solve(table, readings, count)
        located = fixed & (ghost[2] > chi2 + TIE) & first_lanes(stop - trial)
        sums = add_misses(sums, x, y, located)
        if len(misses):
            record(misses, trial, stop, x, y, located)
    return close(sums)
