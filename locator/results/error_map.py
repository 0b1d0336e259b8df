"""The rasters of an evaluation, and the figures that follow from them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from locator.inputs.catalogue import StrokeCounts
from locator.inputs.grid import Grid
from locator.inputs.key_places import KeyPlace
from locator.inputs.layers import DERIVED_LAYERS
from locator.inputs.region import Patch, Region
from locator.inputs.scenario import Scenario
from locator.kernels.model import Singles
from locator.results.advice import Advice, advise
from locator.results.coverage import REASONS, Coverage, covered, failing_shares, passes, shortfall, touched_sides
from locator.results.derived import derive

EFFICIENCIES = ("detection_efficiency", "flash_efficiency")


@dataclass(frozen=True, eq=False)
class ErrorMap:
    """Each layer is float32 in the grid's shape, with row 0 in the south and NaN where a cell has no value.

    The last `chosen_sites` stations were placed by the optimiser, so one that lies far out is no slip.
    """

    scenario: Scenario
    layers: Mapping[str, Singles]
    chosen_sites: int = 0

    @property
    def grid(self) -> Grid:
        return self.scenario.grid

    @property
    def mean_error_km(self) -> Singles:
        return self.layers["mean_error_km"]

    @property
    def error_km(self) -> Singles:
        """The mean or the median, as the settings' `error_measure` says."""
        return self.layers[self.scenario.settings.error_layer]

    def layer(self, name: str) -> Singles:
        """A stored layer, or a derived one such as "shortfall"."""
        if name in DERIVED_LAYERS:
            return derive(name, self.scenario, self.layers, slice(0, self.grid.size))
        return self.layers[name]

    def with_target(self, threshold_km: float) -> "ErrorMap":
        """The same rasters, judged at that threshold alone."""
        settings = replace(self.scenario.settings, thresholds_km=[threshold_km])
        return replace(self, scenario=replace(self.scenario, settings=settings))

    def covered(self, threshold_km: float) -> NDArray[np.bool_]:
        """The cells under the threshold that also reach each efficiency that is asked."""
        return covered(self.layers, self.scenario.settings, threshold_km)

    def coverage(self, threshold_km: float) -> Coverage:
        reasons = shortfall(self.layers, self.scenario.settings, threshold_km)
        cells = reasons == 0
        area_km2 = float(cells.sum(axis=1) @ self.grid.cell_areas_km2[:, 0])
        return Coverage(
            threshold_km=threshold_km,
            area_km2=area_km2,
            equivalent_radius_km=math.sqrt(area_km2 / math.pi),
            clipped=bool(touched_sides(cells, self.grid)),
            region_fraction=self.region_fraction(cells),
            stroke_fraction=self.strokes.share(cells) if self.strokes else None,
            corrected_stroke_fraction=self._corrected_share(cells, self.scenario.region),
            **failing_shares(reasons, self.grid, self._patch),
        )

    def region_fraction(self, cells: NDArray[np.bool_]) -> float | None:
        """The share of the region that lies in those cells. What lies beyond the grid counts against it."""
        return self._patch.share(cells) if self._patch else None

    @cached_property
    def strokes(self) -> StrokeCounts | None:
        """The catalogue's strokes that count: those in the region, or else all."""
        return self.scenario.catalogue.on(self.grid, self.scenario.region) if self.scenario.catalogue else None

    def districts(self, thresholds_km: Sequence[float] = ()) -> list[dict[str, Any]] | None:
        """Each district's figures as JSON values, in order, at these thresholds or else the scenario's."""
        if not (self.scenario.region and self.scenario.region.districts):
            return None
        settings = self.scenario.settings
        reasons_at = {km: shortfall(self.layers, settings, km) for km in thresholds_km or settings.thresholds_km}
        covered_at = {km: reasons == 0 for km, reasons in reasons_at.items()}
        rows = []
        for district in self.scenario.region.districts:
            patch = district.area.on(self.grid)
            strokes = self.scenario.catalogue.on(self.grid, district.area) if self.scenario.catalogue else None
            shares = [
                {
                    "threshold_km": km,
                    "region_fraction": (share := patch.share(cells)),
                    "stroke_fraction": strokes and strokes.share(cells),
                    "corrected_stroke_fraction": self._corrected_share(cells, district.area),
                    **failing_shares(reasons_at[km], self.grid, patch),
                    "passes": passes(share, settings),
                }
                for km, cells in covered_at.items()
            ]
            figures = self._figures_in(patch) | {"stroke_count": strokes and strokes.total}
            rows.append({"name": district.name, **figures, "coverage": shares})
        return rows

    def key_places(self, threshold_km: float | None = None) -> list[dict[str, Any]] | None:
        """Each key place's worst figures as JSON values, in order, at this threshold or else the scenario's first."""
        settings = self.scenario.settings
        km = threshold_km or settings.thresholds_km[0]
        return [self._judged(place, km) for place in settings.key_places] if settings.key_places else None

    def warnings(self) -> list[Advice]:
        return advise(self)

    def summary(self) -> dict[str, Any]:
        """The figures as JSON values. `advice.message_of` words a warning from its code and params."""
        errors = self.error_km[self._located]
        spread = np.quantile(errors, [0, 0.5, 1]) if errors.size else np.full(3, np.nan)
        return {
            "coverage": [asdict(self.coverage(threshold)) for threshold in self.scenario.settings.thresholds_km],
            "error_km": dict(zip(("min", "median", "max"), map(plain, spread), strict=True)),
            "region": self._patch and self._figures_in(self._patch),
            "districts": self.districts(),
            "key_places": self.key_places(),
            "stroke_count": self.strokes and self.strokes.total,
            "warnings": [asdict(advice) for advice in self.warnings()],
        }

    @cached_property
    def _patch(self) -> Patch | None:
        return self.scenario.region.on(self.grid) if self.scenario.region else None

    @cached_property
    def _located(self) -> NDArray[np.bool_]:
        return np.isfinite(self.error_km)

    def _corrected_share(self, cells: NDArray[np.bool_], area: Region | None) -> float | None:
        catalogue, missed = self.scenario.catalogue, self.scenario.missed_strokes
        return catalogue.on(self.grid, area, missed).share(cells) if catalogue and missed else None

    def _figures_in(self, patch: Patch) -> dict[str, Any]:
        counted = self._located[patch.window] & (patch.inside_km2 > 0)
        errors, weights = self.error_km[patch.window][counted], patch.inside_km2[counted]
        values = [math.nan] * 5
        if errors.size:
            median, p95 = np.quantile(errors, [0.5, 0.95], weights=weights, method="inverted_cdf")
            values = [errors.min(), median, float(np.average(errors, weights=weights)), p95, errors.max()]
        return {
            "area_km2": patch.total_km2,
            "located_fraction": patch.share(self._located),
            "error_km": dict(zip(("min", "median", "mean", "p95", "max"), map(plain, values), strict=True)),
            **{name: self._mean_in(patch, name) for name in EFFICIENCIES},
        }

    def _mean_in(self, patch: Patch, layer: str) -> float | None:
        """Over the part that is on the grid. None where the layer is not modelled."""
        if not self._models(layer) or not patch.inside_km2.any():
            return None
        return plain(np.average(self.layers[layer][patch.window], weights=patch.inside_km2))

    def _models(self, layer: str) -> bool:
        return self.scenario.models_efficiency and layer in self.layers

    def _judged(self, place: KeyPlace, threshold_km: float) -> dict[str, Any]:
        (cells, on_grid), settings = place.cells(self.grid), self.scenario.settings
        own = {name: values[np.divmod(cells, self.grid.shape[1])] for name, values in self.layers.items()}
        reasons = shortfall(own, settings, threshold_km)
        # A cell with no value is the worst of all, and makes these NaN.
        worst = {name: plain(own[name].min()) if cells.size and self._models(name) else None for name in EFFICIENCIES}
        return {
            "name": place.name,
            "threshold_km": threshold_km,
            "covered": on_grid and not reasons.any(),
            "covered_fraction": float(np.mean(reasons == 0)) if cells.size else 0.0,
            "reason": REASONS[np.bitwise_or.reduce(reasons)],
            "on_grid": on_grid,
            "error_km": plain(own[settings.error_layer].max()) if cells.size else None,
            **worst,
        }


def plain(value: Any) -> float | None:
    """A raster value for JSON: the shortest decimal that is the same float32, or None."""
    return float(str(np.float32(value))) if np.isfinite(value) else None
