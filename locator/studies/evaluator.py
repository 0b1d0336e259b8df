"""Full evaluations of many related layouts on one grid. Every figure that a study reports comes from here."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from locator.computing.cost import estimated_seconds
from locator.computing.engine import build_model, layers_among
from locator.earth import Floats
from locator.inputs.catalogue import Catalogue, StrokeCounts
from locator.inputs.grid import Grid
from locator.inputs.layers import LAYERS
from locator.inputs.network import Network, Station
from locator.inputs.region import Patch, Region
from locator.inputs.scenario import Scenario, has_bearings, misses_strokes
from locator.inputs.settings import Settings
from locator.inputs.terrain import Terrain
from locator.kernels.geodesy import POSITION, frames_at
from locator.kernels.model import Indices, Model, Singles
from locator.messages import InputError
from locator.results.coverage import Coverage, covered, failing_shares, shortfall
from locator.results.error_map import ErrorMap
from locator.studies.progress import Progress

PART_SECONDS, MOST_PART_CELLS = 0.5, 2**17
TERRAIN_PART_CELLS, TERRAIN_PART_TRIALS = 2**12, 2**22
# The linear method's plane moves with the network's centre, which changes every cell a little. So cells within this
# share of a threshold are always computed again.
PLANE_DOUBT = 0.05
# Those that have no value where nothing is located. The others are zero there.
ERROR_LAYERS = [index for index, layer in enumerate(LAYERS.values()) if layer.kind not in ("share", "count")]


@dataclass(frozen=True, eq=False)
class LayoutMap:
    """`values` is (layers, cells). A layout that an evaluation would refuse has no scenario and locates nothing."""

    stations: tuple[Station, ...]
    scenario: Scenario | None
    values: Singles

    @property
    def layers(self) -> dict[str, Singles]:
        return dict(zip(LAYERS, self.values, strict=True))

    @property
    def error_map(self) -> ErrorMap:
        assert self.scenario
        shaped = self.values.reshape(-1, *self.scenario.grid.shape)
        return ErrorMap(self.scenario, dict(zip(LAYERS, shaped, strict=True)))


@dataclass(frozen=True)
class Evaluator:
    grid: Grid
    settings: Settings
    region: Region | None
    threshold_km: float
    threads: int | None
    _: KW_ONLY
    terrain: Terrain | None = None
    catalogue: Catalogue | None = None
    # Paths are then traced to unchanged cells too, for the next layout to use. That does not pay for a single one.
    shares_paths: bool = True
    # The cells to compute, where the others are not read. Those have no values.
    only: NDArray[np.bool_] | None = field(default=None, compare=False)
    # The cells of which only being covered is read. One whose efficiency rules that out need not be simulated.
    pass_or_fail: NDArray[np.bool_] | None = field(default=None, compare=False)

    @classmethod
    def like(
        cls, scenario: Scenario, threshold_km: float, threads: int | None, grid: Grid | None = None
    ) -> "Evaluator":
        """For other layouts on a scenario's terms."""
        terms = (grid or scenario.grid, scenario.settings, scenario.region, threshold_km, threads)
        return cls(*terms, terrain=scenario.terrain, catalogue=scenario.catalogue)

    def evaluate(self, stations: Sequence[Station], progress: Progress, like: LayoutMap | None = None) -> LayoutMap:
        """Given a similar layout's map, cells out of range of every station that differs are taken from it."""
        progress(0)
        try:
            scenario = Scenario(
                Network(stations), self.grid, self.settings, self.region, terrain=self.terrain, catalogue=self.catalogue
            )
        except InputError:
            values = np.zeros((len(LAYERS), self.grid.size), np.float32)
            values[ERROR_LAYERS] = np.nan
            values[list(LAYERS).index("stations_in_range")] = sum(map(self._in_range, stations))
            return LayoutMap(tuple(stations), None, values)
        changed = self._changed(scenario, like) & (True if self.only is None else self.only)
        values = like.values.copy() if like else np.full((len(LAYERS), self.grid.size), np.nan, np.float32)
        model, lats, lons = build_model(scenario.network, self.settings, self.terrain), self.grid.lats, self.grid.lons
        parts, screen = self._parts(scenario, changed), self._efficiency_model(scenario, model)
        for done, part in enumerate(parts, start=1):
            (rows, columns), wanted = np.divmod(part, len(lons)), changed[part]
            if screen and self.pass_or_fail is not None and (asked := wanted & self.pass_or_fail[part]).any():
                values[:, part[asked]] = found = layers_among(screen, lats[rows], lons[columns], asked, self.threads)
                efficiency = found[list(LAYERS).index("detection_efficiency")]
                wanted[asked] = efficiency >= self.settings.min_efficiency
            values[:, part[wanted]] = layers_among(model, lats[rows], lons[columns], wanted, self.threads)
            progress(done / len(parts))
        return LayoutMap(tuple(stations), scenario, values)

    def for_coverage(self) -> "Evaluator":
        """One whose maps give the same `coverage` and served figures, sooner, but are not to be kept."""
        return replace(self, pass_or_fail=self.target_km2.ravel() == 0)

    def _efficiency_model(self, scenario: Scenario, model: Model) -> Model | None:
        """Of sensors that miss nothing, the bound has the simulation's own efficiency, and takes far less time."""
        settings = self.settings
        if self.pass_or_fail is None or settings.method == "bound" or model.missing or not settings.min_efficiency:
            return None
        return build_model(scenario.network, replace(settings, method="bound", error_measure="mean"), self.terrain)

    def _parts(self, scenario: Scenario, changed: NDArray[np.bool_]) -> list[Indices]:
        """Runs of cell numbers that hold the changed cells. Over a terrain they are the same for every layout."""
        if self.terrain and self.shares_paths:
            trials = 1 if self.settings.method == "bound" else self.settings.trials
            size = max(min(TERRAIN_PART_CELLS, TERRAIN_PART_TRIALS // trials), 1)
            runs = np.split(np.arange(self.grid.size), range(size, self.grid.size, size))
            return [run for run in runs if changed[run].any()]
        cells = np.flatnonzero(changed)
        seconds = estimated_seconds(scenario) * len(cells) / self.grid.size
        return np.array_split(cells, 1 + int(max(seconds / PART_SECONDS, len(cells) / MOST_PART_CELLS)))

    def outages(self, intact: LayoutMap, progress: Progress) -> Iterator[LayoutMap]:
        """Without each station in turn."""
        for down, part in enumerate(progress.split(len(intact.stations))):
            yield self.evaluate(intact.stations[:down] + intact.stations[down + 1 :], part, intact)

    def coverage(self, layout_map: LayoutMap) -> tuple[Coverage, ...]:
        """At each threshold, as an evaluation gives it."""
        thresholds = self.settings.thresholds_km
        if layout_map.scenario is None:
            return tuple(
                Coverage(km, 0.0, 0.0, False, **self._shares(shortfall(layout_map.layers, self.settings, km)))
                for km in thresholds
            )
        # A detailed region is slow to lay over the grid, so that is done once here, not by each map.
        error_map = replace(layout_map, scenario=replace(layout_map.scenario, region=None, catalogue=None)).error_map
        return tuple(
            replace(error_map.coverage(km), **self._shares(shortfall(error_map.layers, self.settings, km)))
            for km in thresholds
        )

    def served_km2(self, layout_map: LayoutMap) -> float:
        """The area under the study's threshold, inside the region where there is one."""
        return float(self.target_km2.ravel()[self.served(layout_map)].sum())

    def served_strokes(self, layout_map: LayoutMap) -> int | None:
        """The catalogue's strokes in that area."""
        return self.strokes.within(self.served(layout_map)) if self.strokes else None

    def served_error_km(self, layout_map: LayoutMap) -> float | None:
        """The mean error over that area."""
        cells = self.served(layout_map)
        weights = self.target_km2.ravel()[cells]
        return float(np.average(layout_map.layers["mean_error_km"][cells], weights=weights)) if weights.any() else None

    @cached_property
    def target_km2(self) -> Floats:
        """What each cell counts for, in the grid's shape."""
        if self.region:
            return self.region.cell_areas_km2(self.grid)
        return np.repeat(self.grid.cell_areas_km2, self.grid.shape[1], axis=1)

    def served(self, layout_map: LayoutMap) -> NDArray[np.bool_]:
        return covered(layout_map.layers, self.settings, self.threshold_km)

    def _shares(self, reasons: NDArray[np.uint8]) -> dict[str, Any]:
        reasons = reasons.reshape(self.grid.shape)
        cells = reasons == 0
        return {
            **failing_shares(reasons, self.grid, self._patch),
            "region_fraction": self._patch.share(cells) if self._patch else None,
            "stroke_fraction": self.strokes.share(cells) if self.strokes else None,
        }

    @cached_property
    def strokes(self) -> StrokeCounts | None:
        return self.catalogue.on(self.grid, self.region) if self.catalogue else None

    @cached_property
    def _patch(self) -> Patch | None:
        return self.region.on(self.grid) if self.region else None

    @cached_property
    def region_km2(self) -> float:
        whole_km2 = self._patch.total_km2 if self._patch else float(self.target_km2.sum())
        return max(whole_km2, 1e-12)  # a speck on a coarse grid rounds to nothing

    def _changed(self, scenario: Scenario, like: LayoutMap | None) -> NDArray[np.bool_]:
        everywhere = np.ones(self.grid.size, bool)
        if like is None or like.scenario is None:
            return everywhere
        # Bearings decide how many stations a stroke needs, and both decide which noise each is given.
        for switch in (has_bearings, misses_strokes):
            if switch(scenario.network, self.settings) != switch(like.scenario.network, self.settings):
                return everywhere
        changed = ~everywhere
        # Free sites are numbered as they come, so the same one may have another name.
        now, before = ({tuple(vars(one).values())[1:]: one for one in own} for own in (scenario.network, like.stations))
        for values in now.keys() ^ before.keys():
            changed |= self._in_range(now.get(values) or before[values])
        if self.settings.method == "linear":
            for threshold_km in self.settings.thresholds_km:
                changed |= np.abs(like.layers["mean_error_km"] / threshold_km - 1) < PLANE_DOUBT
        return changed

    def _in_range(self, station: Station) -> NDArray[np.bool_]:
        """By the straight chord, which is a little shorter than the way over the ground."""
        range_km = station.range_km or self.settings.range_km or math.inf
        x, y, z = frames_at([station.lat], [station.lon])[0, POSITION]
        across, _, up = frames_at(self.grid.lats, np.zeros_like(self.grid.lats))[:, POSITION].T
        lons = np.radians(self.grid.lons)
        squares = across**2 + x * x + y * y + (up - z) ** 2
        chords = squares[:, None] - 2 * np.outer(across, x * np.cos(lons) + y * np.sin(lons))
        return np.asarray(chords.ravel() <= range_km**2 + 1e-6)
