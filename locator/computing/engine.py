"""From a scenario to the kernels' arrays, and through the kernels on a pool of threads."""

import math
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from locator.computing.noise import NO_NOISE, draw_table, gaussian_points, noise_table
from locator.earth import FARTHEST_KM, LIGHT_KM_PER_US, Floats, ground_delay_us
from locator.ground.paths import antenna_altitudes_m, radio_radius_km, trace_paths, uses_paths
from locator.inputs.layers import LAYERS
from locator.inputs.network import Network
from locator.inputs.parameters import SENSOR_FIELDS
from locator.inputs.scenario import has_bearings, is_biased, misses_strokes, stations_needed
from locator.inputs.settings import METHODS, Detection, Settings
from locator.inputs.terrain import Terrain
from locator.kernels.bound import MISSES_A_SET, sweep_bound, sweep_bound_missing, sweep_bound_missing_aloft
from locator.kernels.geodesy import frames_at
from locator.kernels.lanes import SINGLE_LANES
from locator.kernels.linear import sweep_linear
from locator.kernels.model import (
    ALWAYS,
    BOUND,
    BY_CURRENT,
    BY_POWER,
    LINEAR,
    LOCATED,
    MISS_E,
    MISS_N,
    RANGE_KM,
    WEIGHTED,
    Cells,
    Model,
    Scratch,
    Singles,
    scratch_for,
)
from locator.kernels.sweep import LEAST_LOCATED_FRACTION
from locator.kernels.weighted import sweep_aloft, sweep_missing, sweep_missing_aloft, sweep_weighted

# Paths over a terrain are held for about this many pairs of a station and a point at a time.
MOST_PATHS = 2**22
NO_PATHS = np.empty((0, 0), np.float32)
MOST_FLASH_DRAWS, LEAST_STROKES_A_STATE = 2**14, 8
# By the method and whether sensors miss strokes: for ground strokes, and for sources aloft.
SWEEPS = {
    (LINEAR, False): (sweep_linear, sweep_linear),
    (WEIGHTED, False): (sweep_weighted, sweep_aloft),
    (WEIGHTED, True): (sweep_missing, sweep_missing_aloft),
    (BOUND, False): (sweep_bound, sweep_bound),
    (BOUND, True): (sweep_bound_missing, sweep_bound_missing_aloft),
}


class _OverTerrain(Model):
    """A model with what the kernels cannot take: the function from (lats, lons, threads) to `Cells.paths`."""

    trace: Callable[[Floats, Floats, int], Singles]


def available_threads() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def sensor_table(own: Floats, settings: Settings, plane: Floats, altitudes_m: ArrayLike) -> Floats:
    """The rows of `Model.sensors`, from the stations' own `SENSOR_FIELDS` (NaN where unset) and their places."""

    def column(field: str, shared: float | None) -> Floats:
        values = own[:, SENSOR_FIELDS.index(field)]
        return np.where(np.isnan(values), shared or 0.0, values)

    threshold = column("threshold_ka", (settings.detection or Detection()).threshold_ka)
    if vhf := settings.vhf:
        wavelength_km = LIGHT_KM_PER_US / vhf.frequency_mhz
        threshold = 10 ** (column("threshold_dbm", vhf.threshold_dbm) / 10 - 3) * (4 * math.pi / wavelength_km) ** 2
    return np.column_stack(
        [
            column("timing_error_us", settings.timing_error_us) * LIGHT_KM_PER_US,
            np.radians(column("bearing_error_deg", settings.bearing_error_deg)),
            column("range_km", settings.range_km or math.inf),
            threshold,
            *plane.T,
            column("time_offset_us", 0) * LIGHT_KM_PER_US,
            np.radians(column("bearing_offset_deg", 0)),
            np.divide(altitudes_m, 1000),
            column("availability", settings.availability),
            column("noise_ka", settings.noise_ka),
        ]
    )


def random_fields(settings: Settings, stations: int, bearings: bool, missing: bool) -> dict[str, Any]:
    """The model's trials and their tables, for layouts of up to so many stations."""
    trials = sets = settings.trials
    if settings.method != "bound":
        noise = noise_table(settings.seed, trials, stations * (1 + bearings), missing)
    elif missing or settings.median:
        sets = SINGLE_LANES * math.ceil(trials / (MISSES_A_SET * SINGLE_LANES))
        trials = MISSES_A_SET * sets
        noise = gaussian_points(MISSES_A_SET, sets)
    else:
        trials, noise = 1, NO_NOISE
    # With these, the flashes take about as many draws as the strokes.
    states = SINGLE_LANES * math.ceil(2 * math.sqrt(min(sets, MOST_FLASH_DRAWS)) / SINGLE_LANES)
    strokes = max(states // 4, LEAST_STROKES_A_STATE)
    draws = draw_table(settings.seed, max(sets, (states + 1) * (strokes + 1)), stations) if missing else NO_NOISE
    return {"trials": trials, "noise": noise, "missing": missing, "flash_draws": (states, strokes), "draws": draws}


def build_model(network: Network, settings: Settings, terrain: Terrain | None = None) -> Model:
    own = np.array([[getattr(station, field) for field in SENSOR_FIELDS] for station in network], dtype=float)
    sensors = sensor_table(own, settings, network.offsets_km, antenna_altitudes_m(terrain, network))
    # Sorted, the same layout gives the same figures in whatever order it is listed.
    order = np.lexsort((network.lons, network.lats))
    bearings, detection, vhf = has_bearings(network, settings), settings.detection or Detection(), settings.vhf
    conductivity = None if settings.aloft else settings.conductivity_s_per_m
    model = Model(
        method=METHODS.index(settings.method),
        frames=frames_at(network.lats[order], network.lons[order]),
        sensors=np.ascontiguousarray(sensors[order]),
        rows=order.astype(np.int64),
        centre=frames_at([network.centre[0]], [network.centre[1]])[0],
        reach_km=float(sensors[:, RANGE_KM].max()),
        min_stations=stations_needed(network, settings),
        pair_km=settings.min_pair_difference_us * LIGHT_KM_PER_US,
        bearings=bearings,
        hearing=BY_POWER if vhf else BY_CURRENT if settings.detection else ALWAYS,
        typical=float(vhf.typical_power_w if vhf else detection.median_ka),
        sigma_ln=float(detection.sigma_ln),
        attenuation_km=float(detection.attenuation_km),
        radio_radius_km=float(radio_radius_km(settings)),
        biased=is_biased(network, settings, terrain),
        ground_lag_km=float(ground_delay_us(1, conductivity)) * LIGHT_KM_PER_US,
        aloft=settings.aloft,
        altitude_km=settings.source_altitude_km or 0.0,
        median=settings.median,
        strokes_per_flash=float(detection.strokes_per_flash),
        spread=detection.threshold_spread / detection.sigma_ln,
        saturation_ka=float(detection.saturation_ka or math.inf),
        max_ellipse_km=settings.max_ellipse_km or math.inf,
        **random_fields(settings, len(network), bearings, misses_strokes(network, settings)),
    )
    if terrain is None or not uses_paths(settings):
        return model
    over_terrain = _OverTerrain(*model)
    over_terrain.trace = partial(trace_paths, terrain, network, settings)
    return over_terrain


def layers_at(model: Model, lats: ArrayLike, lons: ArrayLike, threads: int | None = 1) -> Singles:
    """Every layer at any points, as (layers, points). `threads=None` uses every core."""
    lats, lons = np.asarray(lats, dtype=float), np.asarray(lons, dtype=float)
    threads = threads or available_threads()
    # A power of two, so that a station more or less seldom moves the cuts, and the kept paths still serve.
    size = MOST_PATHS >> (len(model.frames) - 1).bit_length()
    if not isinstance(model, _OverTerrain) or len(lats) <= size:
        return _on_threads(model, lats, lons, threads)
    runs = (slice(start, start + size) for start in range(0, len(lats), size))
    return np.hstack([_on_threads(model, lats[run], lons[run], threads) for run in runs])


def layers_among(model: Model, lats: Floats, lons: Floats, wanted: NDArray[np.bool_], threads: int | None) -> Singles:
    """As `layers_at`, for some of the points. Paths are traced to all, so those kept for a like layout serve."""
    threads = threads or available_threads()
    paths = _paths(model, lats, lons, threads)
    paths = paths.compress(wanted, axis=1) if paths.size else paths
    return _on_threads(model, lats[wanted], lons[wanted], threads, paths)


def layers_on(model: Model, frames: Floats, paths: Singles = NO_PATHS) -> Singles:
    """As `layers_at` on one thread, for a caller that keeps its points' frames and paths."""
    layers = np.empty((len(LAYERS), len(frames)), np.float32)
    _sweep(model, Cells(frames, 0, paths, layers))
    return layers


def misses_at(model: Model, lat: float, lon: float) -> Floats:
    """East, north and (aloft) up of each trial's fix from the source, in km, with NaN where the solver fixed none."""
    scratch = _scratch_after(model, lat, lon)
    misses = scratch.misses[: 2 + model.aloft, : model.trials].T.astype(float)
    misses[~(np.hypot(misses[:, 0], misses[:, 1]) < FARTHEST_KM)] = np.nan
    return misses


def shift_at(model: Model, lat: float, lon: float) -> tuple[float, float] | None:
    """East and north of the mean miss, whose length is `bias_km`. None where the point has no error value."""
    tally = _scratch_after(model, lat, lon).tally
    if tally[LOCATED] < LEAST_LOCATED_FRACTION:
        return None
    return float(tally[MISS_E] / tally[LOCATED]), float(tally[MISS_N] / tally[LOCATED])


def _scratch_after(model: Model, lat: float, lon: float) -> Scratch:
    paths, layers = _paths(model, np.array([lat]), np.array([lon]), 1), np.empty((len(LAYERS), 1), np.float32)
    return _sweep(model, Cells(frames_at([lat], [lon]), 0, paths, layers))


def _paths(model: Model, lats: Floats, lons: Floats, threads: int) -> Singles:
    return model.trace(lats, lons, threads) if isinstance(model, _OverTerrain) else NO_PATHS


def _on_threads(model: Model, lats: Floats, lons: Floats, threads: int, known: Singles | None = None) -> Singles:
    paths = _paths(model, lats, lons, threads) if known is None else known
    layers = np.empty((len(LAYERS), len(lats)), np.float32)

    def fill(part: tuple[int, int]) -> None:
        run = slice(*part)
        _sweep(model, Cells(frames_at(lats[run], lons[run]), part[0], paths, layers))

    threads = min(threads, len(lats))
    if threads <= 1:
        fill((0, len(lats)))
        return layers
    # Several parts for each thread even out the load, as cells differ in cost.
    parts = max(threads, min(8 * threads, len(lats) // 256))
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(fill, pairwise(len(lats) * part // parts for part in range(parts + 1))))
    return layers


def _sweep(model: Model, cells: Cells) -> Scratch:
    """Gives the scratch, with the last cell's misses and tally."""
    scratch = scratch_for(len(model.frames), model.trials)
    SWEEPS[model.method, model.missing][model.aloft](Model(*model), scratch, cells)
    return scratch
