"""From a scenario to the kernels' arrays, and through the kernels on a pool of threads."""

import math
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import ArrayLike

from locator.computing.noise import noise_table
from locator.earth import LIGHT_KM_PER_US, Floats
from locator.inputs.layers import LAYERS
from locator.inputs.network import Network
from locator.inputs.scenario import has_bearings, stations_needed
from locator.inputs.settings import METHODS, Detection, Settings
from locator.kernels.geodesy import frames_at
from locator.kernels.model import Model, Singles, room_for
from locator.kernels.sweep import sweep


def available_threads() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def build_model(network: Network, settings: Settings) -> Model:
    detection = settings.detection or Detection()
    sensors = np.array(
        [
            (
                (station.timing_error_us or settings.timing_error_us) * LIGHT_KM_PER_US,
                math.radians(station.bearing_error_deg or settings.bearing_error_deg or 0),
                station.range_km or settings.range_km or math.inf,
                station.threshold_ka or detection.threshold_ka,
            )
            for station in network
        ]
    )
    # Sorted, the same layout gives the same figures in whatever order it is listed.
    order = np.lexsort((network.lons, network.lats))
    bearings = has_bearings(network, settings)
    # The bound draws nothing, and should not pay for a table.
    trials, rows = (1, 1) if settings.method == "bound" else (settings.trials, len(network) * (2 if bearings else 1))
    return Model(
        method=METHODS.index(settings.method),
        frames=frames_at(network.lats[order], network.lons[order]),
        sensors=np.ascontiguousarray(np.hstack([sensors, network.offsets_km])[order]),
        centre=frames_at([network.centre[0]], [network.centre[1]])[0],
        reach_km=float(sensors[:, 2].max()),
        min_stations=stations_needed(network, settings),
        pair_km=settings.min_pair_difference_us * LIGHT_KM_PER_US,
        bearings=bearings,
        detection=settings.detection is not None,
        median_ka=float(detection.median_ka),
        sigma_ln=float(detection.sigma_ln),
        attenuation_km=float(detection.attenuation_km),
        trials=trials,
        noise=noise_table(settings.seed, trials, rows),
    )


def layers_at(model: Model, lats: ArrayLike, lons: ArrayLike, threads: int | None = 1) -> Singles:
    """Every layer at any points, as (layers, points). `threads=None` uses every core."""
    lats, lons = np.asarray(lats, dtype=float), np.asarray(lons, dtype=float)
    threads = min(threads or available_threads(), len(lats))
    if threads <= 1:
        return _run(model, lats, lons, np.empty((0, 2)))
    # Several parts for each thread even out the load, as cells differ in cost.
    parts = max(threads, min(4 * threads, len(lats) // 256))
    with ThreadPoolExecutor(threads) as pool:
        found = pool.map(lambda lat, lon: layers_at(model, lat, lon), *(np.array_split(a, parts) for a in (lats, lons)))
        return np.hstack(list(found))


def misses_at(model: Model, lat: float, lon: float) -> Floats:
    """East and north of each trial's fix from the stroke, in km, with NaN where the solver fixed none."""
    misses = np.full((model.trials, 2), np.nan)
    _run(model, np.array([lat]), np.array([lon]), misses)
    return misses


def _run(model: Model, lats: Floats, lons: Floats, misses: Floats) -> Singles:
    layers = np.empty((len(LAYERS), len(lats)), np.float32)
    sweep(model, room_for(len(model.frames)), frames_at(lats, lons), layers, misses)
    return layers
