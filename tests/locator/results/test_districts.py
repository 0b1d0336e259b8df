import numpy as np
import pytest
import shapely
from pyproj import Geod
from shapely.affinity import translate
from shapely.geometry import mapping

from locator import Grid, InputError, Network, Region, Scenario, Settings, evaluate
from locator.shapes import place_shape
from locator.studies import OptimiseStudy, OutageStudy, optimise, rank_outages

BOUND = Settings(method="bound", thresholds_km=(0.4, 1))


def area_km2(shape):
    dense = shapely.orient_polygons(shapely.segmentize(shape, 0.01))
    return Geod(ellps="WGS84").geometry_area_perimeter(dense)[0] / 1e6 if shape.area else 0.0


def counties(lat, lon, count=9):
    seeds = np.random.default_rng(3).uniform(-2, 2, (count, 2)) + np.array([lon, lat])
    province = shapely.Point(lon, lat).buffer(2.2, 4).difference(shapely.Point(lon + 1, lat).buffer(0.2))
    return [cell & province for cell in shapely.voronoi_polygons(shapely.MultiPoint(seeds), extend_to=province).geoms]


def rows_of(shapes):
    return [{"name": f"县{number}", "geometry": mapping(shape)} for number, shape in enumerate(shapes)]


@pytest.mark.parametrize(("lat", "lon"), [(31, 112), (-17, 179.6)])
def test_each_districts_share_is_shapelys_also_off_the_grid_and_across_180(lat, lon):
    shapes, network = counties(lat, lon), Network(place_shape("square_centre", lat, lon, baseline_km=150))
    grid = Grid.covering(lat - 1.5, lat + 3, lon - 3, lon + 3, 0.25)
    found = evaluate(network, grid, BOUND, region=Region.with_districts(rows_of(shapes)))
    lons, lats = np.meshgrid(grid.lons, grid.lats)
    cells = shapely.box(lons - 0.125, lats - 0.125, lons + 0.125, lats + 0.125)
    summary = found.summary()
    assert [row["name"] for row in summary["districts"]] == [row["name"] for row in rows_of(shapes)]
    for shape, row in zip(shapes, summary["districts"], strict=True):
        assert row["area_km2"] == pytest.approx(area_km2(shape), rel=1e-3)
        for share in row["coverage"]:
            covered = shapely.union_all(cells[found.mean_error_km < share["threshold_km"]])
            covered = translate(covered, 360 * round((lon - grid.lons.mean()) / 360))
            assert share["region_fraction"] == pytest.approx(area_km2(shape & covered) / area_km2(shape), abs=1e-3)
    parts = [row["area_km2"] * row["coverage"][0]["region_fraction"] for row in summary["districts"]]
    assert 0.05 < summary["coverage"][0]["region_fraction"] < 0.95
    assert sum(parts) / summary["region"]["area_km2"] == pytest.approx(summary["coverage"][0]["region_fraction"])


def test_a_district_wholly_off_the_grid_is_not_covered():
    network, rows = Network(place_shape("square_centre", 31, 112, baseline_km=150)), rows_of([shapely.box(0, 0, 1, 1)])
    (row,) = evaluate(network, Grid(30, 32, 111, 113, 0.5), BOUND, region=Region.with_districts(rows)).districts()
    assert (row["located_fraction"], row["error_km"]["median"], row["coverage"][0]["region_fraction"]) == (0, None, 0)


def test_an_evaluation_and_the_studies_of_its_districts_give_one_baseline():
    region, stations = (
        Region.with_districts(rows_of(counties(31, 112))),
        place_shape("square_centre", 31, 112, baseline_km=150),
    )
    plain = evaluate(Network(stations), settings=BOUND, region=region)
    outage = rank_outages(OutageStudy(Network(stations), BOUND, region=region))
    sites = place_shape("square", 31, 112, baseline_km=300)
    best = optimise(OptimiseStudy(stations=stations, candidates=sites, settings=BOUND, region=region))
    assert plain.coverage(0.4) == outage.intact.coverage(0.4) == best.steps[0].coverage[0]
    assert plain.districts() == best.before.districts()
    assert "clipped" not in [warning.code for warning in plain.warnings()]


def test_a_request_keeps_its_districts_and_names_a_bad_one():
    stations = [{"lat": one.lat, "lon": one.lon} for one in place_shape("square_centre", 31, 112, baseline_km=150)]
    rows = rows_of(counties(31, 112, 3))
    body = Scenario.from_dict({"stations": stations, "districts": rows}).to_dict()
    assert Scenario.from_dict(body).to_dict() == body
    with pytest.raises(InputError, match=r"districts\.3\.geometry"):
        Scenario.from_dict({"stations": stations, "districts": [*rows, {"name": "x", "geometry": {"type": "Point"}}]})


def test_districts_left_outside_a_shrunken_region_keep_their_shares_and_are_named():
    network, rows = Network(place_shape("square_centre", 31, 112, baseline_km=300)), rows_of(counties(31, 112))
    shrunken = Region.with_districts(rows, Region.from_geojson(mapping(shapely.box(111.8, 30.8, 112.2, 31.2))))
    whole, found = (evaluate(network, None, BOUND, region=one) for one in (Region.with_districts(rows), shrunken))
    assert [row["coverage"] for row in found.districts()] == [row["coverage"] for row in whole.districts()]
    assert {one.code for one in found.warnings()} - {one.code for one in whole.warnings()} == {
        "districts_beyond_region"
    }

    small = evaluate(network, Grid.covering(30.5, 31.5, 111.5, 112.5), BOUND, region=shrunken)
    wider = next(one for one in small.warnings() if one.code == "districts_beyond_grid").details["grid"]
    assert not any(one.area.area_beyond_km2(Grid(**wider)) for one in shrunken.districts)
