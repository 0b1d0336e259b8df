"""What the kernels are given: a scenario as plain numbers, and room to work in."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from locator.earth import Floats
from locator.kernels.lanes import LANES

Singles = NDArray[np.float32]
Indices = NDArray[np.int64]
# Over the strokes that were located: their number, and the sums of miss, east², east·north and north².
Tally = tuple[float, float, float, float, float]

LINEAR, WEIGHTED, BOUND = range(3)
# Columns of `Model.sensors`. A timing error is the distance that light covers in it; a bearing error of 0 means none.
TIMING_KM, BEARING_RAD, RANGE_KM, THRESHOLD_KA, PLANE_X, PLANE_Y = range(6)
# Columns of `Room.sights`, which has a row for each station: as `geodesy.sight`, then the share of strokes it hears.
DISTANCE_KM, TO_EAST, TO_NORTH, LEVER_KM, SHARE = range(5)


class Noise(NamedTuple):
    """Row k holds one standard normal value for each trial, from `values[starts[k]]` on."""

    values: Singles
    starts: Indices
    peak: float


class Model(NamedTuple):
    method: int
    frames: Floats  # of the stations, from south to north
    sensors: Floats
    centre: Floats  # the frame of the linear method's plane
    reach_km: float  # the longest range
    min_stations: int
    pair_km: float
    bearings: bool
    detection: bool
    median_ka: float
    sigma_ln: float
    attenuation_km: float
    trials: int
    noise: Noise


class Room(NamedTuple):
    """One thread's scratch arrays, each with a row for every station."""

    nearby: Indices
    heard: Indices
    order: Indices
    spans: Indices
    keys: Floats
    sights: Floats
    terms: Floats
    single_terms: Singles
    readings: Floats


def room_for(stations: int) -> Room:
    return Room(
        nearby=np.empty(stations, np.int64),
        heard=np.empty(stations, np.int64),
        order=np.empty(stations, np.int64),
        spans=np.empty((stations, 2), np.int64),
        keys=np.empty(stations),
        sights=np.empty((stations, 5)),
        terms=np.empty((stations, 8)),
        single_terms=np.empty((stations, 8), np.float32),
        readings=np.empty((stations, 3, LANES)),
    )
