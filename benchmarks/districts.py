"""What 130 counties add to a provincial evaluation, through the real service, against shapely cell by cell."""

import time
from functools import partial
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from benchmarks.service import embedded, run
from benchmarks.timing import median_seconds, print_table
from locator import Grid, Region
from tests.deployment.planner import Planner

# Hubei's counties, and enough of Hunan's. They need the `china` extra.
PROVINCES, COUNTIES = ("420000", "430000"), 130


def counties(planner: Any) -> list[dict[str, Any]]:
    found: list[dict[str, Any]] = []
    for province in PROVINCES:
        for prefecture in planner.read(f"places/{province}/")["districts"]:
            named = planner.read(f"places/?q={prefecture['name']}")["results"][0]
            found += planner.read(f"places/{named['id']}/")["districts"] or [prefecture]
    return found[:COUNTIES]


def shapely_seconds(districts: list[dict[str, Any]], grid: Grid) -> float:
    started, half = time.perf_counter(), grid.step_deg / 2
    lons, lats = np.meshgrid(grid.lons, grid.lats)
    cells = shapely.STRtree(shapely.box(lons - half, lats - half, lons + half, lats + half).ravel())
    for district in districts:
        outline = shape(district["geometry"])
        shapely.area(shapely.intersection(cells.geometries[cells.query(outline, "intersects")], outline))
    return time.perf_counter() - started


def main() -> None:
    places = np.random.default_rng(0).uniform((28.5, 109), (33, 116), (13, 2)).tolist()
    with embedded() as server:
        planner = Planner(server.url)
        districts = counties(planner)
        region, grid = Region.with_districts(districts), Grid(27, 33.5, 108, 116.5, 0.04)
        body = {"stations": [{"lat": lat, "lon": lon} for lat, lon in places], "method": "bound", "grid": vars(grid)}
        body["region"] = region.to_geojson()
        without, with_them = (
            median_seconds(partial(run, planner, body | more), 3) for more in ({}, {"districts": districts})
        )
    corners = sum(shapely.get_num_coordinates(one.area.geometry) for one in region.districts or ())
    ours = median_seconds(lambda: [one.area.on(grid) for one in region.districts or ()], 3)
    print(f"{len(districts)} counties with {corners:,} corners, on {grid.size:,} cells.\n")
    row = [f"{without:.2f} s", f"{with_them:.2f} s", f"{with_them - without:.2f} s", f"{ours:.2f} s"]
    heading = ["Submit to done, region alone", "With the counties", "Added", "Laying them on the grid", "× shapely"]
    print_table(heading, [[*row, f"{shapely_seconds(districts, grid) / ours:.0f}"]])
