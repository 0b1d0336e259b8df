"""The errors of sources aloft in the vertical plane over a line."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from locator.computing.cost import estimated_seconds, uses_trials
from locator.computing.engine import build_model, layers_at
from locator.earth import GEOD, Floats
from locator.inputs.grid import Grid
from locator.inputs.layers import LAYERS
from locator.inputs.network import COINCIDENT_KM, Network, check_position
from locator.inputs.parameters import Parameter
from locator.inputs.scenario import Scenario
from locator.inputs.settings import Settings
from locator.inputs.terrain import Terrain
from locator.kernels.model import Singles
from locator.messages import InputError, gettext_noop
from locator.results.coverage import covered

POINTS, ALTITUDES = 121, 40
TOP_KM = Parameter("km", 20.0, 1, 100)
CORE_SECONDS, LEAST_TRIALS = 0.6, 16


@dataclass(frozen=True, eq=False)
class Section:
    """Each layer is (altitudes, points), with row 0 the lowest and NaN where there is no value, as under the ground.

    `settings` say how many trials there was time for. `ground_km` is None without a terrain, and NaN off it.
    """

    settings: Settings
    distances_km: Floats
    lats: Floats
    lons: Floats
    altitudes_km: Floats
    ground_km: Floats | None
    layers: Mapping[str, Singles]

    def covered(self, threshold_km: float) -> NDArray[np.bool_]:
        return covered(self.layers, self.settings, threshold_km)


def vertical_section(
    network: Network,
    start: tuple[float, float],
    end: tuple[float, float],
    settings: Settings,
    *,
    terrain: Terrain | None = None,
    top_km: float = 20.0,
    threads: int | None = None,
) -> Section:
    """Along the geodesic between two (lat, lon), in about half a second. The settings must be for a source aloft."""
    if not settings.aloft:
        message = gettext_noop("A vertical section is of sources aloft. Give a source altitude, such as 7 km.")
        raise InputError("source_altitude_km", "needs_altitude", message)
    TOP_KM.check("top_km", top_km)
    distances_km, lats, lons = _along(start, end)
    altitudes_km = np.arange(1, ALTITUDES + 1) * top_km / ALTITUDES
    samples = [Grid(lat, lat, lon, lon, 1) for lat, lon in zip(lats[::20], lons[::20], strict=True)]
    seconds = ALTITUDES * POINTS * np.mean([estimated_seconds(Scenario(network, cell, settings)) for cell in samples])
    if seconds > CORE_SECONDS and uses_trials(network, settings):
        affordable = max(int(settings.trials * CORE_SECONDS / seconds), LEAST_TRIALS)
        settings = replace(settings, trials=min(settings.trials, affordable))
    models = (build_model(network, replace(settings, source_altitude_km=km), terrain) for km in altitudes_km)
    values = np.stack([layers_at(model, lats, lons, threads) for model in models], axis=1)
    ground_km = None if terrain is None else terrain.heights_at(lats, lons) / 1000
    if ground_km is not None:
        of_sources = [index for index, layer in enumerate(LAYERS.values()) if layer.kind != "altitude"]
        values[of_sources] = np.where(altitudes_km[:, None] < ground_km, np.nan, values[of_sources])
    return Section(settings, distances_km, lats, lons, altitudes_km, ground_km, dict(zip(LAYERS, values, strict=True)))


def _along(start: tuple[float, float], end: tuple[float, float]) -> tuple[Floats, Floats, Floats]:
    for name, place in (("start", start), ("end", end)):
        try:
            check_position(*place)
        except InputError as error:
            raise error.within(f"line.{name}") from None
    azimuth, _, metres = GEOD.inv(start[1], start[0], end[1], end[0])
    if metres < 1000 * COINCIDENT_KM:
        raise InputError("line.end", "coincident", gettext_noop("The line ends where it starts. Draw a longer one."))
    along, ones = np.linspace(0, metres, POINTS), np.ones(POINTS)
    lons, lats, _ = GEOD.fwd(start[1] * ones, start[0] * ones, azimuth * ones, along)
    return along / 1000, lats, lons
