"""Seeded siting problems, and their areas by plain evaluation."""

import numpy as np

from locator import Grid, InputError, Network, Region, Station, evaluate
from locator.shapes import place_ring
from tests.locator.layouts import GEOD, scattered

CENTRE = (39.0, 116.0)
GRID = Grid(35.4, 42.6, 111.6, 120.4, 0.2)


def stations(seed, count, radius_km, prefix="C", centre=CENTRE, **sensor):
    places = zip(*scattered(np.random.default_rng(seed), centre, radius_km, count), strict=True)
    return [Station(f"{prefix}{i}", float(lat), float(lon), **sensor) for i, (lat, lon) in enumerate(places)]


def disc(radius_km, centre=CENTRE):
    ring = place_ring(centre, radius_km, list(range(0, 360, 3)), centre_station=False)
    return Region.from_geojson({"type": "Polygon", "coordinates": [[(one.lon, one.lat) for one in ring]]})


def apart_km(first, second):
    return GEOD.inv(first.lon, first.lat, second.lon, second.lat)[2] / 1000


def served_km2(study, layout, grid=None):
    grid = grid or study.grid
    try:
        error_map = evaluate(Network(layout), grid, study.settings, threads=1)
    except InputError:
        return 0.0
    areas_km2 = study.region.cell_areas_km2(grid) if study.region else grid.cell_areas_km2
    return float((error_map.covered(study.threshold_km) * areas_km2).sum())


def worst_km2(study, layout):
    return min(served_km2(study, [one for one in layout if one is not down]) for down in layout)


def added(result):
    return [site.station for site in result.sites]
