"""Which stations hear a source, and how late."""

import math
from typing import Any

from locator.earth import RADIUS_KM, Floats
from locator.kernels.geodesy import POSITION, chord_squared, offset, sight
from locator.kernels.jit import inline, inner
from locator.kernels.model import (
    ALWAYS,
    ANTENNA_KM,
    BEARING_RAD,
    BY_CURRENT,
    BY_POWER,
    CLOCK_KM,
    DISTANCE_KM,
    LATE_KM,
    LEVEL_KM,
    LEVER_KM,
    LINEAR,
    PATH_KM,
    RANGE_KM,
    RISE_KM,
    SHARE,
    THRESHOLD,
    TO_EAST,
    TO_NORTH,
    Indices,
    Model,
    Scratch,
    Singles,
)


@inner
def sort_by(order: Indices, count: int, keys: Floats) -> None:
    """Sort the first `count` indices by their keys (Shell's method, as numba's own sort allocates)."""
    gap = 1
    while gap < count // 3:
        gap = 3 * gap + 1
    while gap:
        for start in range(gap, count):
            moving, place = order[start], start
            while place >= gap and keys[order[place - gap]] > keys[moving]:
                order[place] = order[place - gap]
                place -= gap
            order[place] = moving
        gap //= 3


@inline
def gather_nearby(frames: Floats, here: Floats, within_km: float, nearby: Indices) -> int:
    """List the stations within a chord of `within_km`. Being sorted by latitude, only one band needs a look."""
    height = here[POSITION, 2]
    low, high = 0, len(frames)
    while low < high:
        middle = (low + high) // 2
        if frames[middle, POSITION, 2] < height - within_km:
            low = middle + 1
        else:
            high = middle
    count = 0
    for station in range(low, len(frames)):
        if frames[station, POSITION, 2] > height + within_km:
            break
        nearby[count] = station
        count += chord_squared(here, frames[station]) <= within_km * within_km
    return count


@inline
def _look(model: Model, sights: Floats, here: Floats, station: int) -> bool:
    """Fill the geometry of the station's row in `sights`, if it is in range."""
    range_km = model.sensors[station, RANGE_KM]
    if chord_squared(here, model.frames[station]) > range_km * range_km:
        return False
    distance, east, north, lever = sight(here, model.frames[station])
    level, rise, path = distance, 0.0, distance
    if model.aloft:
        east, north, rise = offset(here, model.altitude_km, model.frames[station], model.sensors[station, ANTENNA_KM])
        level = math.sqrt(east * east + north * north)
        east, north, path = east / max(level, 1e-9), north / max(level, 1e-9), math.sqrt(level * level + rise * rise)
        lever *= 1 + model.altitude_km / RADIUS_KM
    sights[station, DISTANCE_KM], sights[station, LEVER_KM] = distance, lever
    sights[station, TO_EAST], sights[station, TO_NORTH] = east, north
    sights[station, LEVEL_KM], sights[station, RISE_KM], sights[station, PATH_KM] = level, rise, path
    return bool(distance <= range_km)


@inline
def listen(
    model: Model, scratch: Scratch, here: Floats, nearby_count: int, paths: Singles, cell: int
) -> tuple[int, float]:
    """Fill `scratch.heard` with the stations that can hear a source, and `scratch.sights` with their rows.

    They come in the order in which ever stronger sources reach them. Gives their number, and the lowest altitude that
    enough VHF stations see.
    """
    sights, sensors, count = scratch.sights, model.sensors, 0
    needs_sights = model.method != LINEAR or model.hearing != ALWAYS or model.reach_km < math.inf or model.biased
    for index in range(nearby_count):
        station = scratch.nearby[index]
        sights[station, SHARE], sights[station, LATE_KM] = 1.0, sensors[station, CLOCK_KM]
        if needs_sights:
            if not _look(model, sights, here, station):
                continue
            distance = sights[station, DISTANCE_KM]
            over_terrain = paths[model.rows[station], cell] if len(paths) else 0.0
            if model.hearing == BY_POWER:
                drop = distance * distance / (2 * model.radio_radius_km)
                scratch.keys[station] = sensors[station, ANTENNA_KM] + over_terrain * distance + drop
            elif model.biased:
                sights[station, LATE_KM] += over_terrain + model.ground_lag_km * math.sqrt(distance)
            if model.hearing == BY_CURRENT:
                weakest = sensors[station, THRESHOLD] * max(distance, 1e-9) / 100
                score = (math.log(weakest / model.typical) + (distance - 100) / model.attenuation_km) / model.sigma_ln
                sights[station, SHARE] = 0.5 * math.erfc(score / math.sqrt(2))
                scratch.keys[station] = score
        scratch.heard[count] = station
        count += 1
    lowest_km = math.nan
    if model.hearing != ALWAYS:
        sort_by(scratch.heard, count, scratch.keys)
    if model.hearing == BY_POWER:
        # So far the keys are the lowest altitudes seen.
        if count >= model.min_stations:
            lowest_km = scratch.keys[scratch.heard[model.min_stations - 1]]
        while count and scratch.keys[scratch.heard[count - 1]] > model.altitude_km:
            count -= 1
        for index in range(count):
            station = scratch.heard[index]
            scratch.keys[station] = sensors[station, THRESHOLD] * sights[station, PATH_KM] ** 2
            sights[station, SHARE] = -math.expm1(-model.typical / scratch.keys[station])
        sort_by(scratch.heard, count, scratch.keys)
    return count, lowest_km


@inline
def share_heard_by(scratch: Scratch, stations: int, count: int) -> float:
    """The share of all sources that at least that many of the `count` stations in range hear."""
    return float(scratch.sights[scratch.heard[stations - 1], SHARE]) if stations <= count else 0.0


@inline
def share_of_flashes(model: Model, strokes: Any) -> Any:
    """For one state of the network, which detects that share of the strokes: a number, or one in each lane."""
    return model.strokes_per_flash * strokes / (1 + (model.strokes_per_flash - 1) * strokes)


@inline
def sideways_error_km(model: Model, scratch: Scratch, station: int) -> float:
    """How far sideways a station's bearing error carries at the cell. 0 means no bearing, as from the cell itself."""
    lever_km = scratch.sights[station, LEVER_KM]
    return float(model.sensors[station, BEARING_RAD] * lever_km) if lever_km > 1e-3 else 0.0
