"""What the kernels are given: a scenario as plain numbers, the cells to fill, and scratch buffers."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from locator.earth import Floats
from locator.kernels.lanes import LANES, SINGLE_LANES

Singles = NDArray[np.float32]
Indices = NDArray[np.int64]
# A kernel that takes one of these is compiled for each precision that it is given.
Reals = Floats | Singles

LINEAR, WEIGHTED, BOUND = range(3)
# What decides whether a station in range hears a source.
ALWAYS, BY_CURRENT, BY_POWER = range(3)
# Columns of `Model.sensors`. A time is the distance that light covers in it; a bearing error of 0 means none.
TIMING_KM, BEARING_RAD, RANGE_KM, THRESHOLD, PLANE_X, PLANE_Y, CLOCK_KM, TURN_RAD, ANTENNA_KM = range(9)
AVAILABILITY, NOISE_KA = 9, 10
# Columns of `Scratch.sights`, which has a row for each station. First as `geodesy.sight`; then how far the station is
# from the source on the level, upward and along the ray; how late its signal is; and the share of sources it hears.
DISTANCE_KM, TO_EAST, TO_NORTH, LEVER_KM, LEVEL_KM, RISE_KM, PATH_KM, LATE_KM, SHARE = range(9)
# `Scratch.tally`: of the detected sources, the share located, and over those the sums of the miss and its moments.
LOCATED, MISS, MISS_E, MISS_N, MISS_EE, MISS_EN, MISS_NN, MISS_UU = range(8)
# Then the shares of all strokes and of all flashes that are detected.
DETECTED, FLASHES = 8, 9


class Noise(NamedTuple):
    """Row k holds one standard normal value for each trial, from `values[starts[k]]` on."""

    values: Singles
    starts: Indices
    peak: float


class Model(NamedTuple):
    method: int
    frames: Floats  # of the stations, from south to north
    sensors: Floats  # THRESHOLD is the weakest current heard at 100 km in kA, or the weakest power at 1 km in W
    rows: Indices  # each station's row in `Cells.paths`
    centre: Floats  # the frame of the linear method's plane
    reach_km: float  # the longest range
    min_stations: int
    pair_km: float
    bearings: bool
    hearing: int
    typical: float  # the median current in kA, or the typical power in W
    sigma_ln: float
    attenuation_km: float
    radio_radius_km: float
    biased: bool  # whether any systematic error is modelled
    ground_lag_km: float  # the delay over 1 km of ground; it grows with the root of the distance
    aloft: bool
    altitude_km: float
    trials: int
    noise: Noise
    median: bool  # whether the median miss is wanted
    strokes_per_flash: float
    missing: bool  # whether sensors miss strokes by chance; only then do the rest count
    spread: float  # of the thresholds, in units of `sigma_ln`
    saturation_ka: float
    max_ellipse_km: float
    flash_draws: tuple[int, int]  # states of the network, and strokes in each
    draws: Noise  # for each station heard, a uniform row and a normal one


class Cells(NamedTuple):
    """The points of `frames` are the columns of `paths` and `layers` from `first` on."""

    frames: Floats
    first: int
    paths: Singles  # over a terrain, the excess km to a ground stroke or the horizon's slope; otherwise no rows
    layers: Singles


class Scratch(NamedTuple):
    """One thread's scratch buffers. Those above the tally have a row for every station."""

    nearby: Indices
    heard: Indices
    order: Indices
    spans: Indices
    keys: Floats
    sights: Floats
    terms: Floats
    single_terms: Singles
    readings: Floats
    single_readings: Singles
    lane_readings: Floats  # as `readings`, with weights of their own in each lane
    single_lane_readings: Singles
    reporters: Floats
    single_reporters: Singles
    reported: Singles
    at_least: Singles
    tally: Floats
    misses: Singles  # east, north and up of each trial's fix from the source, or NaN; then its squared length
    projections: Singles  # of the noise, which the linear method keeps from cell to cell
    projected: Indices  # what those are of: the first and last trial, the number of stations, and the stations


def scratch_for(stations: int, trials: int) -> Scratch:
    padded = (trials // SINGLE_LANES + 2) * SINGLE_LANES
    misses = _aligned(4 * padded, np.float32).reshape(4, padded)
    misses[:] = np.nan
    return Scratch(
        nearby=np.empty(stations, np.int64),
        heard=np.empty(stations, np.int64),
        order=np.empty(stations, np.int64),
        spans=np.empty((stations, 2), np.int64),
        keys=np.empty(stations),
        sights=np.empty((stations, 9)),
        terms=np.empty((stations, 12)),
        single_terms=np.empty((stations, 12), np.float32),
        readings=_aligned(stations * 3 * LANES, np.float64),
        single_readings=_aligned(stations * 3 * SINGLE_LANES, np.float32),
        lane_readings=_aligned(stations * 5 * LANES, np.float64).reshape(stations, 5 * LANES),
        single_lane_readings=_aligned(stations * 5 * SINGLE_LANES, np.float32).reshape(stations, 5 * SINGLE_LANES),
        reporters=np.empty((stations, 12)),
        single_reporters=np.empty((stations, 12), np.float32),
        reported=_aligned(stations * SINGLE_LANES, np.float32),
        at_least=_aligned(stations * SINGLE_LANES, np.float32),
        tally=np.empty(FLASHES + 1),
        misses=misses,
        projections=_aligned(max(2**16, (2 * stations + 2) * SINGLE_LANES), np.float32),
        projected=np.zeros(3 + stations, np.int64),
    )


def _aligned(size: int, dtype: type) -> NDArray[Any]:
    """Lanes fill a cache line, and a load that straddles two is slow."""
    values: NDArray[Any] = np.empty(size + SINGLE_LANES, dtype)
    return values[-values.ctypes.data % 64 // values.itemsize :][:size]
