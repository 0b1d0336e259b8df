import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from locator import Grid, InputError, Network, Region
from locator.kernels.geodesy import frames_at
from locator.presets import PAPER_GRID
from locator.shapes import place_shape
from tests.locator.layouts import GEOD


def test_bounds_are_cell_centres_with_both_ends_included():
    assert PAPER_GRID.shape == (141, 141)
    assert PAPER_GRID.centre_of(140, 0) == (42.5, 112.5)
    assert PAPER_GRID.cell(39.024, 115.976) == (70, 70)


def test_east_below_west_crosses_180():
    grid = Grid(-21, -14, 175, -177, 0.1)
    assert grid.shape == (71, 81)
    assert grid.centre_of(*grid.cell(-17, -179.5)) == (-17, -179.5)
    assert grid.cell(-17, 180) == grid.cell(-17, -180) == (40, 50)


@pytest.mark.parametrize(("lat", "lon"), [(42.53, 116), (39, 112.47), (39, -64)])
def test_a_point_beyond_the_grid_is_refused(lat, lon):
    with pytest.raises(InputError, match="outside the grid"):
        PAPER_GRID.cell(lat, lon)


@pytest.mark.parametrize("lat", [0, 39, -65, 85])
def test_cell_areas_are_true(lat):
    lons, lats = [0, 0.05, 0.05, 0], [lat - 0.025, lat - 0.025, lat + 0.025, lat + 0.025]
    area_km2 = GEOD.polygon_area_perimeter(lons, lats)[0] / 1e6
    assert Grid(lat, lat, 0, 0, 0.05).cell_areas_km2[0, 0] == pytest.approx(area_km2, rel=1e-6)


def test_a_world_grid_counts_the_earth_once():
    grid = Grid(-90, 90, -180, 180, 1)
    assert grid.cell_areas_km2.sum() * grid.shape[1] == pytest.approx(510_065_622, rel=1e-8)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.floats(-90, 90), st.floats(-180, 180), st.floats(1, 3000))
def test_the_default_grid_holds_any_network(lat, lon, baseline_km):
    network = Network(place_shape("square_centre", lat, lon, baseline_km=baseline_km))
    grid = Grid.around(network)
    assert 100**2 < grid.size < 200**2
    for station in network:
        if abs(station.lat) < 90 - grid.step_deg:
            nearest = frames_at(*np.transpose([grid.centre_of(*grid.cell(station.lat, station.lon))]))
            gap_km = np.linalg.norm(nearest[0, 0] - frames_at([station.lat], [station.lon])[0, 0])
            assert gap_km < 112 * grid.step_deg


def test_the_default_grid_holds_the_region_too():
    region = Region.from_geojson({"type": "Polygon", "coordinates": [[[-170, -10], [-165, -10], [-165, -5]]]})
    grid = Grid.around(Network(place_shape("square", -17, 178, baseline_km=100)), region)
    assert grid.west > 170
    assert region.area_beyond_km2(grid) == 0
