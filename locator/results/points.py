"""One cell in detail."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from locator.computing.cost import estimated_seconds
from locator.computing.engine import build_model, misses_at, shift_at
from locator.earth import Floats, positions
from locator.inputs.grid import Grid
from locator.inputs.layers import ALL_LAYERS
from locator.inputs.scenario import Scenario, is_biased
from locator.inputs.settings import Settings
from locator.kernels.model import Model
from locator.results.error_map import plain

MOST_FIXES = 1000
MOST_TRIALS = 10_000
MOST_SECONDS = 0.5


@dataclass(frozen=True, eq=False)
class Scatter:
    """Simulated fixes of a stroke, with `offsets_km` east and north of it."""

    lats: Floats
    lons: Floats
    offsets_km: Floats
    median_km: float
    p95_km: float

    def to_dict(self) -> dict[str, Any]:
        rows = np.column_stack([self.lats, self.lons, self.offsets_km]).round(7).tolist()
        fixes = [dict(zip(("lat", "lon", "east_km", "north_km"), row, strict=True)) for row in rows]
        return {"fixes": fixes, "median_km": self.median_km, "p95_km": self.p95_km}


def describe_cell(values: Mapping[str, Any]) -> dict[str, Any]:
    """A cell as JSON values, from its value in each layer."""
    cell = {name: plain(value) for name, value in values.items()}
    axes = [cell.pop(f"ellipse_{part}") for part in ("major_km", "minor_km", "azimuth_deg")]
    ellipse = None if None in axes else dict(zip(("semi_major_km", "semi_minor_km", "azimuth_deg"), axes, strict=True))
    whole = [name for name, value in cell.items() if value is not None and ALL_LAYERS[name].kind in ("count", "class")]
    return {**cell, **{name: int(values[name]) for name in whole}, "ellipse": ellipse}


def simulate_fixes(scenario: Scenario, lat: float, lon: float) -> Scatter | None:
    """The trials at a point, or None where none is located. The bound has none, so it shows the weighted solver's."""
    method = "weighted" if scenario.settings.method == "bound" else scenario.settings.method
    settings = replace(scenario.settings, method=method, trials=min(scenario.settings.trials, MOST_TRIALS))
    misses = misses_at(_quick_model(scenario, settings, lat, lon), lat, lon)[:, :2]
    misses = misses[np.isfinite(misses).all(axis=1)]
    if not len(misses):
        return None
    median_km, p95_km = np.percentile(np.hypot(*misses.T), [50, 95])
    # Trials run from strong strokes to weak ones, and a regular stride would pick one corner of the Sobol points.
    shown = np.random.default_rng(0).permutation(misses)[:MOST_FIXES]
    return Scatter(*positions((lat, lon), shown), shown, float(median_km), float(p95_km))


def describe_shift(scenario: Scenario, lat: float, lon: float) -> dict[str, float] | None:
    """The mean miss at a point as JSON values. None without systematic errors, or where nothing is located."""
    if not is_biased(scenario.network, scenario.settings, scenario.terrain):
        return None
    shift = shift_at(_quick_model(scenario, scenario.settings, lat, lon), lat, lon)
    return shift and {"east_km": round(shift[0], 7), "north_km": round(shift[1], 7)}


def _quick_model(scenario: Scenario, settings: Settings, lat: float, lon: float) -> Model:
    """With no more trials than a click can wait for."""
    seconds = estimated_seconds(Scenario(scenario.network, Grid(lat, lat, lon, lon, 1), settings))
    if seconds > MOST_SECONDS:
        settings = replace(settings, trials=max(int(settings.trials * MOST_SECONDS / seconds), 1))
    return build_model(scenario.network, settings, scenario.terrain)
