"""The weighted solver for recorded pulses, in an azimuthal equidistant plane that follows the estimate.

Such a plane has the true distance to every station from its centre, so a solution at the centre is one on WGS-84.
A source aloft is solved for in the space around the estimate, where straight rays are exact.
"""

import math

from locator.earth import Floats
from locator.kernels.aloft import mirror_guesses, solve_aloft
from locator.kernels.geodesy import EAST, NORTH, UP, offset, sight
from locator.kernels.jit import entry, inner
from locator.kernels.lanes import lane, store, zeros
from locator.kernels.misfit import (
    ARRIVAL,
    BEARING_WEIGHT,
    BEARING_X,
    BEARING_Y,
    TIME_WEIGHT,
    X,
    Y,
    Z,
    descend,
    descend_aloft,
    slot,
)
from locator.kernels.model import BEARING_RAD, TIMING_KM
from locator.kernels.solver import position_at, solve, source_times, square_up
from locator.strokes.kernels.arrays import Group, Proposals, Recording
from locator.strokes.kernels.frames import height_km, move, place

# On a globe, three times nearly always fit a second place on its far side. No station hears that far.
HORIZON_KM = 6000.0
# From this near its centre, the plane's distances to a station 1,000 km away are true to 0.1 m.
CENTRED_KM = 5.0
MOST_PLANES = 8


@inner
def _lay_out(recording: Recording, group: Group, count: int, centre: Floats) -> None:
    """Fill the solver's table and readings for the plane around `centre`."""
    table, readings = group.table, group.readings
    group.work_left[0] -= count
    for i in range(count):
        pulse = group.pulses[i]
        station = recording.stations[pulse]
        distance, east, north, lever = sight(centre, recording.frames[station])
        table[i, X], table[i, Y], table[i, BEARING_WEIGHT] = distance * east, distance * north, 0.0
        if recording.aloft:
            table[i, X], table[i, Y], table[i, Z] = offset(centre, 0.0, recording.frames[station], 0.0)
            distance = lever
        table[i, TIME_WEIGHT] = 1 / recording.sensors[station, TIMING_KM] ** 2
        store(
            readings,
            slot(i, ARRIVAL),
            (recording.times_ns[pulse] - recording.times_ns[group.pulses[0]]) * recording.km_per_ns,
        )
        if group.steered[i]:
            bearing, scale = recording.bearings_rad[pulse], 1.0
            if distance > 1e-3:
                # North at the station is not the plane's north, but the angle from the way to the centre carries over.
                _, back_east, back_north, _ = sight(recording.frames[station], centre)
                turn = (bearing - math.atan2(back_east, back_north) + math.pi) % (2 * math.pi) - math.pi
                # On a globe it carries less far sideways than in a plane.
                scale = lever / distance
                bearing = math.atan2(-east, -north) + turn * scale
            table[i, BEARING_WEIGHT] = 1 / (recording.sensors[station, BEARING_RAD] * scale) ** 2
            store(readings, slot(i, BEARING_X), math.sin(bearing))
            store(readings, slot(i, BEARING_Y), math.cos(bearing))


@inner
def guess(recording: Recording, group: Group, count: int) -> tuple[float, float, float, float, float]:
    """East and north of the first pulse's station: the stroke and its ghost in either order. NaN without a second.

    Last comes the height above that station. A source aloft has one guess, the upper of the two mirror images.
    """
    _lay_out(recording, group, count, recording.frames[recording.stations[group.pulses[0]]])
    if recording.aloft:
        upper = mirror_guesses(group.table, group.readings, count)[0]
        return lane(upper[0], 0), lane(upper[1], 0), math.nan, math.nan, lane(upper[2], 0)
    squared = square_up(group.table, group.readings, count, False)
    if not lane(squared.solvable, 0):
        # Stations in a line: the solutions mirror each other across it.
        x, y = group.table[count - 1, X] / 3, group.table[count - 1, Y] / 3
        return x - y, y + x, x + y, y - x, 0.0
    earlier, later = source_times(squared)
    first, second = position_at(squared, earlier), position_at(squared, later)
    ghost_x = lane(second[0], 0) if lane(later < squared.latest_s, 0) else math.nan
    return lane(first[0], 0), lane(first[1], 0), ghost_x, lane(second[1], 0), 0.0


@inner
def settle(recording: Recording, group: Group, count: int, here: Floats) -> tuple[float, bool]:
    """Move `here` to the nearest minimum. Gives its χ², and whether it is a fix."""
    zero, chi2 = zeros(here), math.inf
    for _ in range(MOST_PLANES):
        _lay_out(recording, group, count, here)
        if recording.aloft:
            xs, ys, zs, chi2s, fixed = descend_aloft(group.table, group.readings, count, zero, zero, zero, zero < 1.0)
        else:
            zs, (xs, ys, chi2s, fixed) = zero, descend(group.table, group.readings, count, zero, zero, zero < 1.0)
        x, y, z, chi2 = lane(xs, 0), lane(ys, 0), lane(zs, 0), lane(chi2s, 0)
        if not (x - group.table[0, X]) ** 2 + (y - group.table[0, Y]) ** 2 + z * z < HORIZON_KM**2:
            break
        move(recording.aloft, here, here, x, y, z)
        if x * x + y * y < CENTRED_KM**2:
            return chi2, bool(lane(fixed, 0))
    return chi2, False


@inner
def _refit_aloft(recording: Recording, group: Group, count: int, here: Floats) -> tuple[float, bool]:
    # Only at the stations is "up" the side of their plane on which the mirror image is not.
    home = recording.frames[recording.stations[group.pulses[0]]]
    _lay_out(recording, group, count, home)
    xs, ys, zs, chi2s, fixed = solve_aloft(group.table, group.readings, count, -height_km(home), 0.0)
    x, y, z = lane(xs, 0), lane(ys, 0), lane(zs, 0)
    if not (lane(fixed, 0) and x * x + y * y + z * z < HORIZON_KM**2):
        return settle(recording, group, count, here)
    move(recording.aloft, here, home, x, y, z)
    return lane(chi2s, 0), True


@inner
def refit(recording: Recording, group: Group, count: int, here: Floats) -> tuple[float, bool]:
    """As `settle`, but to the best minimum, wherever that is."""
    if recording.aloft:
        return _refit_aloft(recording, group, count, here)
    _lay_out(recording, group, count, here)
    best, fixed, _ = solve(group.table, group.readings, count)
    x, y, chi2 = lane(best[0], 0), lane(best[1], 0), lane(best[2], 0)
    if (x - group.table[0, X]) ** 2 + (y - group.table[0, Y]) ** 2 < HORIZON_KM**2:
        move(recording.aloft, here, here, x, y, 0.0)
        if x * x + y * y < CENTRED_KM**2 and chi2 < math.inf:
            return chi2, bool(lane(fixed, 0))
    elif chi2 < math.inf:
        return chi2, False
    return settle(recording, group, count, here)


@entry
def fix_each(recording: Recording, group: Group, strokes: Proposals, fixes: Floats) -> None:
    """For each stroke, three minima as latitude, longitude, χ² and altitude: from its proposed place and both guesses.

    `fixes` keeps its NaN where a descent ends in no fix. The three may well be one and the same. A source aloft has
    only the first, since the solver has chosen between it and its mirror image.
    """
    here, aloft = group.here, recording.aloft
    for stroke in range(len(strokes.scores)):
        first, count = strokes.starts[stroke], strokes.starts[stroke + 1] - strokes.starts[stroke]
        for i in range(count):
            group.pulses[i], group.steered[i] = strokes.pulses[first + i], strokes.steered[first + i]
        guesses = guess(recording, group, count)
        for attempt in range(1 if aloft else 3):
            if attempt == 0:
                place(here, strokes.ups[stroke, 0], strokes.ups[stroke, 1], strokes.ups[stroke, 2])
            else:
                east, north = guesses[2 * attempt - 2], guesses[2 * attempt - 1]
                if not east * east + north * north < HORIZON_KM**2:
                    continue
                move(aloft, here, recording.frames[recording.stations[group.pulses[0]]], east, north, 0.0)
            if aloft:
                move(aloft, here, here, 0.0, 0.0, strokes.altitudes_km[stroke])
                _refit_aloft(recording, group, count, here)
            settle(recording, group, count, here)
            chi2, fixed = settle(recording, group, count, here)
            if fixed:
                fixes[stroke, attempt, 0] = math.degrees(math.atan2(here[UP, 2], here[NORTH, 2]))
                fixes[stroke, attempt, 1] = math.degrees(math.atan2(-here[EAST, 0], here[EAST, 1]))
                fixes[stroke, attempt, 2], fixes[stroke, attempt, 3] = chi2, height_km(here)
