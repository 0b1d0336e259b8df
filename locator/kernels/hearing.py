"""Which stations hear a stroke."""

import math

from locator.earth import Floats
from locator.kernels.geodesy import POSITION, chord_squared, sight
from locator.kernels.jit import inline, inner
from locator.kernels.model import (
    DISTANCE_KM,
    LEVER_KM,
    LINEAR,
    RANGE_KM,
    SHARE,
    THRESHOLD_KA,
    TO_EAST,
    TO_NORTH,
    Indices,
    Model,
    Room,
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
def listen(model: Model, room: Room, here: Floats, nearby_count: int) -> int:
    """Fill `room.heard` with the stations in range and `room.sights` with their rows, and return how many.

    With detection they come in the order in which ever stronger strokes reach them.
    """
    sights, count = room.sights, 0
    needs_sights = model.method != LINEAR or model.detection or model.reach_km < math.inf
    for index in range(nearby_count):
        station = room.nearby[index]
        sights[station, SHARE] = 1.0
        if needs_sights:
            range_km = model.sensors[station, RANGE_KM]
            if chord_squared(here, model.frames[station]) > range_km * range_km:
                continue
            distance, east, north, lever = sight(here, model.frames[station])
            if distance > range_km:
                continue
            sights[station, DISTANCE_KM], sights[station, LEVER_KM] = distance, lever
            sights[station, TO_EAST], sights[station, TO_NORTH] = east, north
            if model.detection:
                weakest = model.sensors[station, THRESHOLD_KA] * max(distance, 1e-9) / 100
                score = (math.log(weakest / model.median_ka) + (distance - 100) / model.attenuation_km) / model.sigma_ln
                sights[station, SHARE] = 0.5 * math.erfc(score / math.sqrt(2))
                room.keys[station] = score
        room.heard[count] = station
        count += 1
    if model.detection:
        sort_by(room.heard, count, room.keys)
    return count


@inline
def share_heard_by(room: Room, stations: int, count: int) -> float:
    """The share of all strokes that at least that many of the `count` stations in range hear."""
    return float(room.sights[room.heard[stations - 1], SHARE]) if stations <= count else 0.0
