"""The weighted solver for recorded pulses, in an azimuthal equidistant plane that follows the estimate.

Such a plane has the true distance to every station from its centre, so a solution at the centre is one on WGS-84.
"""

import math

from locator.earth import EQUATOR_KM, GEOD, Floats
from locator.kernels.geodesy import EAST, NORTH, POSITION, UP, sight
from locator.kernels.jit import entry, inner
from locator.kernels.lanes import lane, store, zeros
from locator.kernels.misfit import ARRIVAL, BEARING_WEIGHT, BEARING_X, BEARING_Y, TIME_WEIGHT, X, Y, descend, slot
from locator.kernels.model import BEARING_RAD, TIMING_KM
from locator.kernels.solver import _closed_form, solve
from locator.strokes.kernels.arrays import KM_PER_NS, Group, Proposals, Recording

# On a globe, three times nearly always fit a second place on its far side. No station hears that far.
HORIZON_KM = 6000.0
# From this near its centre, the plane's distances to a station 1,000 km away are true to 0.1 m.
CENTRED_KM = 5.0
MOST_PLANES = 8
_ECCENTRICITY2 = GEOD.es


@inner
def place(frame: Floats, x: float, y: float, z: float) -> None:
    """Make `frame` the one whose vertical is along (x, y, z)."""
    length, level = math.sqrt(x * x + y * y + z * z), math.sqrt(x * x + y * y)
    sin_lat, cos_lat = z / length, level / length
    sin_lon, cos_lon = (y / level, x / level) if level > 0 else (0.0, 1.0)
    radius = EQUATOR_KM / math.sqrt(1 - _ECCENTRICITY2 * sin_lat * sin_lat)
    frame[UP, 0], frame[UP, 1], frame[UP, 2] = cos_lat * cos_lon, cos_lat * sin_lon, sin_lat
    frame[EAST, 0], frame[EAST, 1], frame[EAST, 2] = -sin_lon, cos_lon, 0.0
    frame[NORTH, 0], frame[NORTH, 1], frame[NORTH, 2] = -sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat
    frame[POSITION, 0], frame[POSITION, 1] = radius * frame[UP, 0], radius * frame[UP, 1]
    frame[POSITION, 2] = radius * sin_lat * (1 - _ECCENTRICITY2)


@inner
def move(frame: Floats, start: Floats, east_km: float, north_km: float) -> None:
    """Put `frame` that far from `start`: exactly for short moves, and near enough to try again from for long ones."""
    squash = 1 - _ECCENTRICITY2 * start[UP, 2] * start[UP, 2]
    east = east_km * math.sqrt(squash) / EQUATOR_KM
    north = north_km * squash * math.sqrt(squash) / (EQUATOR_KM * (1 - _ECCENTRICITY2))
    angle = math.sqrt(east * east + north * north)
    up = angle / math.tan(angle) if angle > 1e-6 else 1.0
    place(
        frame,
        up * start[UP, 0] + east * start[EAST, 0] + north * start[NORTH, 0],
        up * start[UP, 1] + east * start[EAST, 1] + north * start[NORTH, 1],
        up * start[UP, 2] + east * start[EAST, 2] + north * start[NORTH, 2],
    )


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
        table[i, TIME_WEIGHT] = 1 / recording.sensors[station, TIMING_KM] ** 2
        store(readings, slot(i, ARRIVAL), (recording.times_ns[pulse] - recording.times_ns[group.pulses[0]]) * KM_PER_NS)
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
def guess(recording: Recording, group: Group, count: int) -> tuple[float, float, float, float]:
    """East and north of the first pulse's station: the stroke and its ghost in either order. NaN without a second."""
    _lay_out(recording, group, count, recording.frames[recording.stations[group.pulses[0]]])
    first, second, _, rival, solvable = _closed_form(group.table, group.readings, count)
    if not lane(solvable, 0):
        # Stations in a line: the solutions mirror each other across it.
        x, y = group.table[count - 1, X] / 3, group.table[count - 1, Y] / 3
        return x - y, y + x, x + y, y - x
    return lane(first[0], 0), lane(first[1], 0), lane(second[0], 0) if lane(rival, 0) else math.nan, lane(second[1], 0)


@inner
def settle(recording: Recording, group: Group, count: int, here: Floats) -> tuple[float, bool]:
    """Move `here` to the nearest minimum. Gives its χ², and whether it is a fix."""
    zero, chi2 = zeros(here), math.inf
    for _ in range(MOST_PLANES):
        _lay_out(recording, group, count, here)
        xs, ys, chi2s, fixed = descend(group.table, group.readings, count, zero, zero, zero < 1.0)
        x, y, chi2 = lane(xs, 0), lane(ys, 0), lane(chi2s, 0)
        if not (x - group.table[0, X]) ** 2 + (y - group.table[0, Y]) ** 2 < HORIZON_KM**2:
            break
        move(here, here, x, y)
        if x * x + y * y < CENTRED_KM**2:
            return chi2, bool(lane(fixed, 0))
    return chi2, False


@inner
def refit(recording: Recording, group: Group, count: int, here: Floats) -> tuple[float, bool]:
    """As `settle`, but to the best minimum, wherever that is."""
    _lay_out(recording, group, count, here)
    best, fixed, _ = solve(group.table, group.readings, count)
    x, y, chi2 = lane(best[0], 0), lane(best[1], 0), lane(best[2], 0)
    if (x - group.table[0, X]) ** 2 + (y - group.table[0, Y]) ** 2 < HORIZON_KM**2:
        move(here, here, x, y)
        if x * x + y * y < CENTRED_KM**2 and chi2 < math.inf:
            return chi2, bool(lane(fixed, 0))
    elif chi2 < math.inf:
        return chi2, False
    return settle(recording, group, count, here)


@entry
def fix_each(recording: Recording, group: Group, strokes: Proposals, fixes: Floats) -> None:
    """For each stroke, three minima as latitude, longitude and χ²: from its proposed place, and from both guesses.

    `fixes` keeps its NaN where a descent ends in no fix. The three may well be one and the same.
    """
    here = group.here
    for stroke in range(len(strokes.scores)):
        first, count = strokes.starts[stroke], strokes.starts[stroke + 1] - strokes.starts[stroke]
        for i in range(count):
            group.pulses[i], group.steered[i] = strokes.pulses[first + i], strokes.steered[first + i]
        guesses = guess(recording, group, count)
        for attempt in range(3):
            if attempt == 0:
                place(here, strokes.ups[stroke, 0], strokes.ups[stroke, 1], strokes.ups[stroke, 2])
            else:
                east, north = guesses[2 * attempt - 2], guesses[2 * attempt - 1]
                if not east * east + north * north < HORIZON_KM**2:
                    continue
                move(here, recording.frames[recording.stations[group.pulses[0]]], east, north)
            settle(recording, group, count, here)
            chi2, fixed = settle(recording, group, count, here)
            if fixed:
                fixes[stroke, attempt, 0] = math.degrees(math.atan2(here[UP, 2], here[NORTH, 2]))
                fixes[stroke, attempt, 1] = math.degrees(math.atan2(-here[EAST, 0], here[EAST, 1]))
                fixes[stroke, attempt, 2] = chi2
