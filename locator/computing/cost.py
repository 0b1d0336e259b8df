"""How much work a scenario is, found without doing it."""

import math

import numpy as np

from locator.earth import LIGHT_KM_PER_US, Floats
from locator.ground.paths import MOST_KEPT_BYTES, PATH_BYTES, path_seconds, range_of, uses_paths
from locator.inputs.grid import Grid
from locator.inputs.network import Network
from locator.inputs.scenario import Scenario, has_bearings, misses_strokes, stations_needed
from locator.inputs.settings import Settings
from locator.kernels.geodesy import POSITION, frames_at
from locator.kernels.lanes import SINGLE_LANES
from locator.kernels.model import Indices

SAMPLES = 1024
# Rough nanoseconds of one slow core. They size tiles and previews, and also the optimiser's search, so a change here
# changes the layouts that it finds.
CELL_NS, SIGHT_NS, PAIR_NS = 200, 50, 1.0
STATION_TRIAL_NS = {"linear": 0.6, "weighted": 12.0, "bound": 0.0}
BEARINGS_FACTOR, ALOFT_FACTOR, MISSES_FACTOR = 1.5, 2.5, 1.7
# Where sensors miss strokes: the bound's trial with one station, and the efficiency's integral for each station in
# range and each one needed. And the bound's median, for each trial.
DRAWN_STATION_TRIAL_NS, INTEGRAL_NS, MEDIAN_TRIAL_NS = 0.6, 10, 1.5
# Among more stations than this, close pairs can rule the cost, so they are counted at some cells and not guessed.
MANY_STATIONS, PAIR_SAMPLES = 64, 16


def work(scenario: Scenario) -> float:
    """Cells × trials × stations in range: the measure that a service limits. The bound counts as one trial.

    Where the linear method has more close pairs to test than stations, those count instead. Paths over a terrain, and
    what missed strokes and the median add, count as the trials that would take as long.
    """
    bounds, in_range = _sample_stations(scenario)
    trials = 1 if scenario.settings.method == "bound" else scenario.settings.trials
    each = np.maximum(in_range * trials, _close_pairs(scenario, in_range) * max(trials, SINGLE_LANES))
    each = each + _further_ns(scenario, in_range) / STATION_TRIAL_NS["weighted"]
    return float(np.diff(bounds) @ each) + tracing_work(scenario)


def tracing_work(scenario: Scenario) -> float:
    return tracing_seconds(scenario) / (STATION_TRIAL_NS["weighted"] * 1e-9)


def tracing_seconds(scenario: Scenario) -> float:
    """The part of `estimated_seconds` that goes on paths over a terrain."""
    return float(_tracing_costs(scenario, _runs(scenario.grid)).sum())


def paths_can_be_kept(scenario: Scenario) -> bool:
    """Whether all its paths over a terrain fit into the cache under `keeping_paths`."""
    bounds, in_range = _sample_stations(scenario)
    return bool(PATH_BYTES * (np.diff(bounds) @ in_range) < 0.9 * MOST_KEPT_BYTES)


def outage_maps(scenario: Scenario) -> float:
    """All its outages together, in whole evaluations. An outage is evaluated again only within the station's range."""
    grid_km2 = float(scenario.grid.cell_areas_km2.sum()) * scenario.grid.shape[1]
    ranges_km = [station.range_km or scenario.settings.range_km or math.inf for station in scenario.network]
    return sum(min(math.pi * range_km**2 / grid_km2 + 0.02, 1) for range_km in ranges_km)


def estimated_seconds(scenario: Scenario) -> float:
    """On one core, to within a small factor."""
    return float(sample_costs(scenario)[1].sum())


def sample_costs(scenario: Scenario) -> tuple[Indices, Floats]:
    """The bounds of runs of cell numbers, and the estimated seconds of each run."""
    network, settings = scenario.network, scenario.settings
    bounds, in_range = _sample_stations(scenario)
    factor = (BEARINGS_FACTOR if has_bearings(network, settings) else 1) * (ALOFT_FACTOR if settings.aloft else 1)
    trial_ns = STATION_TRIAL_NS[settings.method] * (in_range + 1) * factor + PAIR_NS * _close_pairs(scenario, in_range)
    # A run of trials fills whole lanes, and where strength decides who hears, every set of stations has a run.
    trials = settings.trials + 4 * (1 if settings.min_efficiency is None else np.minimum(in_range, settings.trials))
    solving_ns = np.where(in_range >= stations_needed(network, settings), trials * trial_ns, 0)
    solving_ns = solving_ns + _further_ns(scenario, in_range)
    cell_seconds = (CELL_NS + SIGHT_NS * in_range + solving_ns) * 1e-9
    return bounds, np.diff(bounds) * cell_seconds + _tracing_costs(scenario, bounds)


def uses_trials(network: Network, settings: Settings) -> bool:
    """The bound has a closed form, except for the median and for sensors that miss strokes."""
    return settings.method != "bound" or settings.median or misses_strokes(network, settings)


def _further_ns(scenario: Scenario, in_range: Floats) -> Floats:
    """What missed strokes and the median add to a cell with so many stations."""
    network, settings = scenario.network, scenario.settings
    needed, is_bound = stations_needed(network, settings), settings.method == "bound"
    each = np.full(len(in_range), settings.trials * MEDIAN_TRIAL_NS if is_bound and settings.median else 0.0)
    if misses_strokes(network, settings):
        trial_ns = DRAWN_STATION_TRIAL_NS if is_bound else (MISSES_FACTOR - 1) * STATION_TRIAL_NS["weighted"]
        trial_ns *= ALOFT_FACTOR if settings.aloft else 1
        each += max(settings.trials, 64) * trial_ns * (in_range + 3) + INTEGRAL_NS * in_range * needed
    return np.where(in_range >= needed, each, 0.0)


def _close_pairs(scenario: Scenario, in_range: Floats) -> Floats:
    """Of so many stations, the pairs that each trial must test against the linear method's pair rule."""
    network, grid, settings = scenario.network, scenario.grid, scenario.settings
    if settings.method != "linear" or not settings.min_pair_difference_us:
        return np.zeros_like(in_range)
    timing_us = max(station.timing_error_us or settings.timing_error_us for station in network)
    window_km = (settings.min_pair_difference_us + 8 * timing_us) * LIGHT_KM_PER_US
    spread_km = min(float(np.median(np.hypot(*network.offsets_km.T))), settings.range_km or np.inf)
    share = min(1, window_km / max(spread_km, 1e-3))
    if in_range.max() > MANY_STATIONS:
        crowded = np.flatnonzero(in_range > in_range.max() / 2)
        cells = frames_at(*_one_of_each(grid, _runs(grid)))[crowded[:: len(crowded) // PAIR_SAMPLES + 1], POSITION]
        stations, ranges_km = frames_at(network.lats, network.lons)[:, POSITION], _ranges_km(scenario)
        close = pairs = 0.0
        for cell in cells:
            distances_km = np.linalg.norm(stations - cell, axis=1)
            heard = np.sort(distances_km[distances_km <= ranges_km])
            close += (np.searchsorted(heard, heard + window_km) - np.arange(1, len(heard) + 1)).sum()
            pairs += len(heard) ** 2 / 2
        share = close / max(pairs, 1)
    return in_range**2 / 2 * share


def _ranges_km(scenario: Scenario) -> Floats:
    return np.array([range_of(station, scenario.settings) for station in scenario.network])


def _tracing_costs(scenario: Scenario, bounds: Indices) -> Floats:
    if scenario.terrain is None or not uses_paths(scenario.settings):
        return np.zeros(len(bounds) - 1)
    each = path_seconds(scenario.terrain, scenario.network, scenario.settings, *_one_of_each(scenario.grid, bounds))
    return np.diff(bounds) * each


def _runs(grid: Grid) -> Indices:
    return np.linspace(0, grid.size, min(SAMPLES, grid.size) + 1).round().astype(np.int64)


def _one_of_each(grid: Grid, bounds: Indices) -> tuple[Floats, Floats]:
    """The latitude and longitude of a cell in each run."""
    # Steps of the golden ratio keep the samples from lining up in a column.
    cells = bounds[:-1] + (np.arange(len(bounds) - 1) * 0.6180339887 % 1 * np.diff(bounds)).astype(np.int64)
    rows, columns = np.divmod(cells, grid.shape[1])
    return grid.south + rows * grid.step_deg, grid.west + columns * grid.step_deg


def _sample_stations(scenario: Scenario) -> tuple[Indices, Floats]:
    """The bounds of runs of cell numbers, and the stations in range of one cell in each."""
    grid, network = scenario.grid, scenario.network
    bounds = _runs(grid)
    ranges_km = _ranges_km(scenario)
    in_range = np.full(len(bounds) - 1, float(np.isinf(ranges_km).sum()))
    if (limited := np.isfinite(ranges_km)).any():
        from scipy.spatial import KDTree  # slow to import

        samples = frames_at(*_one_of_each(grid, bounds))[:, POSITION]
        stations = frames_at(network.lats[limited], network.lons[limited])[:, POSITION]
        for reached in KDTree(samples).query_ball_point(stations, ranges_km[limited], return_sorted=False):
            in_range[reached] += 1
    return bounds, in_range
