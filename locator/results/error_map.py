"""The rasters of an evaluation, and the figures that follow from them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from locator.inputs.catalogue import StrokeCounts
from locator.inputs.grid import Grid
from locator.inputs.region import Patch
from locator.inputs.scenario import Scenario
from locator.kernels.model import Singles
from locator.results.advice import Advice, advise
from locator.results.coverage import Coverage, covered, touched_sides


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

    def covered(self, threshold_km: float) -> NDArray[np.bool_]:
        """The cells under the threshold that also, with detection, reach its least efficiency."""
        return covered(self.layers, self.scenario.settings, threshold_km)

    def coverage(self, threshold_km: float) -> Coverage:
        cells = self.covered(threshold_km)
        area_km2 = float(cells.sum(axis=1) @ self.grid.cell_areas_km2[:, 0])
        return Coverage(
            threshold_km=threshold_km,
            area_km2=area_km2,
            equivalent_radius_km=math.sqrt(area_km2 / math.pi),
            clipped=bool(touched_sides(cells, self.grid)),
            region_fraction=self.region_fraction(cells),
            stroke_fraction=self.strokes.share(cells) if self.strokes else None,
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
        covered_at = {km: self.covered(km) for km in thresholds_km or self.scenario.settings.thresholds_km}
        rows = []
        for district in self.scenario.region.districts:
            patch = district.area.on(self.grid)
            strokes = self.scenario.catalogue.on(self.grid, district.area) if self.scenario.catalogue else None
            shares = [
                {
                    "threshold_km": km,
                    "region_fraction": patch.share(cells),
                    "stroke_fraction": strokes and strokes.share(cells),
                }
                for km, cells in covered_at.items()
            ]
            figures = self._figures_in(patch) | {"stroke_count": strokes and strokes.total}
            rows.append({"name": district.name, **figures, "coverage": shares})
        return rows

    def warnings(self) -> list[Advice]:
        return advise(self)

    def summary(self) -> dict[str, Any]:
        """The figures as JSON values. `advice.message_of` words a warning from its code and params."""
        errors = self.mean_error_km[np.isfinite(self.mean_error_km)]
        spread = np.quantile(errors, [0, 0.5, 1]) if errors.size else np.full(3, np.nan)
        return {
            "coverage": [asdict(self.coverage(threshold)) for threshold in self.scenario.settings.thresholds_km],
            "error_km": dict(zip(("min", "median", "max"), map(plain, spread), strict=True)),
            "region": self._patch and self._figures_in(self._patch),
            "districts": self.districts(),
            "stroke_count": self.strokes and self.strokes.total,
            "warnings": [asdict(advice) for advice in self.warnings()],
        }

    @cached_property
    def _patch(self) -> Patch | None:
        return self.scenario.region.on(self.grid) if self.scenario.region else None

    @cached_property
    def _located(self) -> NDArray[np.bool_]:
        return np.isfinite(self.mean_error_km)

    def _figures_in(self, patch: Patch) -> dict[str, Any]:
        counted = self._located[patch.window] & (patch.inside_km2 > 0)
        errors, weights = self.mean_error_km[patch.window][counted], patch.inside_km2[counted]
        values = [math.nan] * 5
        if errors.size:
            median, p95 = np.quantile(errors, [0.5, 0.95], weights=weights, method="inverted_cdf")
            values = [errors.min(), median, float(np.average(errors, weights=weights)), p95, errors.max()]
        return {
            "area_km2": patch.total_km2,
            "located_fraction": patch.share(self._located),
            "error_km": dict(zip(("min", "median", "mean", "p95", "max"), map(plain, values), strict=True)),
        }


def plain(value: Any) -> float | None:
    """A raster value for JSON: the shortest decimal that is the same float32, or None."""
    return float(str(np.float32(value))) if np.isfinite(value) else None
