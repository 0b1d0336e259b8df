"""The blind zone between a network's stations that one more station would cure."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import scipy
import shapely
from numpy.typing import NDArray
from shapely.affinity import scale

from locator.computing.engine import build_model, layers_at
from locator.earth import offsets_km
from locator.inputs.grid import Grid
from locator.inputs.layers import LAYERS
from locator.inputs.network import COINCIDENT_KM, Network
from locator.inputs.scenario import Scenario
from locator.kernels.model import Singles
from locator.results.widening import PROBE_TRIALS

# Inside a network, a cell is blind when it has no value. In its core (the hull, shrunk, as errors always climb at the
# corners) so is one this many times worse than both the strictest threshold and the median. Once the median meets
# the threshold the limit stays put, so a better network cannot have a larger zone.
BLIND_FACTOR = 5
CORE_SCALE = 0.75
# Of the usual distance between neighbouring stations: nobody would build nearer than this to one.
LEAST_SPACING = 1 / 3
# Of the area between the stations: a smaller zone is not worth a station.
LEAST_SHARE = 0.002
PROBES = 40


class BlindZone(NamedTuple):
    area_km2: float
    lat: float
    lon: float


def blind_zone(scenario: Scenario, errors_km: Singles) -> BlindZone | None:
    """The largest in the region, with the place for a station, if a station there cures most of it."""
    network, grid = scenario.network, scenario.grid
    hull = _hull(network, grid)
    if not hull.area or np.isnan(errors_km).all():
        return None
    inside = _cells_in(hull, grid)
    located = errors_km[inside & np.isfinite(errors_km)]
    limit_km = BLIND_FACTOR * max(
        float(np.median(located)) if located.size else 0, min(scenario.settings.thresholds_km)
    )
    core = _cells_in(scale(hull, CORE_SCALE, CORE_SCALE, origin="centroid"), grid)
    blind = (inside & np.isnan(errors_km)) | (core & (errors_km > limit_km))
    if scenario.region and blind.any():
        blind &= scenario.region.cell_areas_km2(grid) > 0
    if not blind.any():
        return None
    zones = scipy.ndimage.label(blind, np.ones((3, 3)))[0]
    rows, columns = np.nonzero(zones == np.bincount(zones[blind]).argmax())
    if len(rows) < LEAST_SHARE * inside.sum():
        return None
    middle = np.argmin(np.hypot(rows - rows.mean(), columns - columns.mean()))
    lat, lon = grid.centre_of(int(rows[middle]), int(columns[middle]))
    nearest_km = np.hypot(*offsets_km((lat, lon), network.lats, network.lons).T).min()
    if nearest_km < max(LEAST_SPACING * network.spacing_km, 2 * COINCIDENT_KM):
        return None
    some = np.linspace(0, len(rows) - 1, PROBES).astype(int)
    after_km = _errors_with(scenario, lat, lon, grid.lats[rows[some]], grid.lons[columns[some]])
    cured = np.mean(after_km <= limit_km) >= 0.5
    return BlindZone(float(grid.cell_areas_km2[rows].sum()), lat, lon) if cured else None


def _errors_with(scenario: Scenario, lat: float, lon: float, lats: Any, lons: Any) -> Singles:
    """Roughly, and with no paths over a terrain. The new station has the sensor of the nearest, less its offsets."""
    network, settings = scenario.network, scenario.settings
    nearest = network.stations[np.hypot(*offsets_km((lat, lon), network.lats, network.lons).T).argmin()]
    added = replace(nearest, lat=lat, lon=lon, time_offset_us=None, bearing_offset_deg=None)
    model = build_model(Network([*network, added]), replace(settings, trials=min(settings.trials, PROBE_TRIALS)))
    return np.asarray(layers_at(model, lats, lons)[list(LAYERS).index(settings.error_layer)])


def _hull(network: Network, grid: Grid) -> Any:
    middle = float(grid.lons.mean())
    middle += (network.centre[1] - middle + 180) % 360 - 180
    lons = middle + (network.lons - middle + 180) % 360 - 180
    return shapely.convex_hull(shapely.multipoints(np.column_stack([lons, network.lats])))


def _cells_in(hull: Any, grid: Grid) -> NDArray[np.bool_]:
    # Each row of the grid crosses a convex shape in one run.
    corners = shapely.get_coordinates(hull)
    (x0, y0), (x1, y1) = corners[:-1].T, corners[1:].T
    with np.errstate(divide="ignore", invalid="ignore"):
        along = (grid.lats[:, None] - y0) / (y1 - y0)
        crossings = np.where((along >= 0) & (along <= 1), x0 + along * (x1 - x0), np.nan)
    west, east = (ends.reduce(crossings, axis=1, keepdims=True) for ends in (np.fmin, np.fmax))
    return np.asarray((grid.lons > west) & (grid.lons < east))
