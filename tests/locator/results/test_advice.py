from dataclasses import replace

import numpy as np
import pytest

from locator import Grid, Network, Region, Settings, Station, Terrain, Vhf, evaluate
from locator.ground.paths import Tracer
from locator.presets import PAPER_GRID, PRESETS
from locator.shapes import place_shape

FIVE, QUICK = PRESETS["rectangle5"].network, Settings(trials=128, thresholds_km=[1])
RING = place_shape("polygon", 39, 116, baseline_km=20, sides=9)


def warnings(network, grid=PAPER_GRID, settings=QUICK, region=None):
    found = {advice.code: advice for advice in evaluate(network, grid, settings, region=region).warnings()}
    assert all(str(advice).endswith(".") for advice in found.values())
    return found


@pytest.mark.parametrize("preset", ["triangle4", "rectangle5", "rectangle9", "triangle5", "polygon9"])
def test_a_sound_layout_gets_no_warning(preset):
    assert warnings(PRESETS[preset].network) == {}


@pytest.mark.parametrize(
    ("network", "grid", "settings"),
    [
        (FIVE, PAPER_GRID, Settings()),
        (PRESETS["rectangle4"].network, PAPER_GRID, Settings()),
        (PRESETS["triangle4"].network, Grid(38.9, 39.1, 115.9, 116.1, 0.002), Settings(trials=200)),
        (FIVE, PAPER_GRID, Settings(method="bound", timing_error_us=0.05)),
        (FIVE, Grid(38, 40, 115, 117, 0.1), Settings(method="weighted", range_km=300, trials=64)),
        (Network(place_shape("star_centre", -17, 179, baseline_km=200)), Grid(-19, -15, 177, -179, 0.1), Settings()),
        (Network(place_shape("star_centre", 86, 0, baseline_km=200)), Grid(85, 87, -20, 20, 0.2), Settings()),
    ],
)
def test_the_grid_offered_for_a_clipped_area_holds_it(network, grid, settings):
    settings = replace(settings, thresholds_km=[5])
    wider = Grid(**warnings(network, grid, settings)["clipped"].details["grid"])
    assert not evaluate(network, wider, settings).coverage(5).clipped


def test_an_area_that_covers_the_earth_ends_the_widening():
    settings = Settings(method="bound", timing_error_us=0.001, thresholds_km=[1000])
    wider = Grid(**warnings(FIVE, settings=settings)["clipped"].details["grid"])
    assert (wider.west, wider.east) == (-180, 180)


@pytest.mark.parametrize("preset", ["rectangle4", "diamond4", "star5"])
def test_blind_zones_inside_the_network_are_named(preset):
    details = warnings(PRESETS[preset].network)["blind_zone"].details
    assert (details["lat"], details["lon"]) == pytest.approx((39, 116), abs=0.2)


def test_a_better_network_has_no_larger_blind_zone_and_a_station_there_cures_it():
    four = PRESETS["rectangle4"].network
    zones = [warnings(four, settings=replace(QUICK, timing_error_us=us))["blind_zone"].details for us in (1, 0.5, 0.2)]
    assert sorted(zones, key=lambda zone: -zone["area_km2"]) == zones
    assert "blind_zone" not in warnings(Network([*four, Station("New", zones[0]["lat"], zones[0]["lon"])]))


def test_no_station_is_advised_outside_the_region_or_where_it_would_not_help():
    region = Region.from_geojson({"type": "Polygon", "coordinates": [[[115, 39.4], [115.4, 39.4], [115, 39.8]]]})
    assert "blind_zone" not in warnings(PRESETS["rectangle4"].network, region=region)
    # Most of the ground between these is out of the range of four, and would be with a sixth station too.
    assert "blind_zone" not in warnings(FIVE, settings=Settings(method="bound", range_km=150))


def test_sources_under_the_ground_are_not_blamed_on_the_grid():
    plateau = Network([replace(station, altitude_m=4500) for station in RING])
    found = warnings(
        plateau, Grid(38.5, 39.5, 115.5, 116.5, 0.1), Settings(method="bound", source_altitude_km=2, vhf=Vhf())
    )
    assert "about 4.5 km" in str(found["source_under_ground"])
    assert "nothing_located" not in found


def test_the_grid_offered_over_a_terrain_costs_no_paths_and_holds_the_area(monkeypatch):
    hills = Terrain(3000 * np.hanning(60)[:, None] * np.hanning(60), 37, 114, 0.07)
    settings = Settings(method="bound", thresholds_km=[5])
    found = evaluate(FIVE, Grid(38, 40, 115, 117, 0.2), settings, terrain=hills)
    with monkeypatch.context() as patched:
        patched.delattr(Tracer, "paths")
        (clipped,) = (advice for advice in found.warnings() if advice.code == "clipped")
    assert not evaluate(FIVE, Grid(**clipped.details["grid"]), settings, terrain=hills).coverage(5).clipped


def test_the_diamonds_single_cell_is_not_to_be_quoted():
    assert warnings(PRESETS["diamond4"].network, settings=Settings())["few_cells"].params["cells"] == "1"


def test_close_stations_are_named():
    assert "S1 and twin are only 1.1 km" in str(
        warnings(Network([*FIVE, Station("twin", 39.01, 116)]))["close_stations"]
    )


def test_stations_nearly_in_line():
    network = Network([Station(f"S{i}", 38 + i / 2, 116 + 0.08 * (i % 2)) for i in range(5)])
    assert "nearly_collinear" in warnings(network)


def test_only_the_linear_method_minds_a_far_grid():
    grid = Grid(20, 55, 100, 130, 0.5)
    assert "far_from_centre" in warnings(FIVE, grid)
    assert "far_from_centre" not in warnings(FIVE, grid, Settings(method="bound"))


def test_a_grid_out_of_range():
    assert "nothing_located" in warnings(FIVE, Grid(30, 31, 110, 111, 0.1), Settings(range_km=300))


def test_thresholds_without_detection():
    assert "threshold_unused" in warnings(Network([replace(station, threshold_ka=3) for station in FIVE]))


def test_parts_of_the_region_that_are_unheard_or_off_the_grid():
    region = Region.from_geojson({"type": "Polygon", "coordinates": [[[115, 38], [124, 38], [124, 40], [115, 40]]]})
    found = warnings(FIVE, settings=replace(QUICK, range_km=300), region=region)
    assert 0.05 < found["region_unlocated"].details["fraction"] < 0.5
    assert found["region_beyond_grid"].params["percent"] == "50"
    assert region.area_beyond_km2(Grid(**found["region_beyond_grid"].details["grid"])) == 0


def test_a_mistyped_station_is_named_first():
    slip = Network([*FIVE.stations[:2], replace(FIVE.stations[2], lon=11.72), *FIVE.stations[3:]])
    first, *_ = warnings(slip).values()
    assert (first.code, first.params["name"], first.details["index"]) == ("far_station", "S3", 2)
    # A second cluster is no slip.
    two = Network([*FIVE, *(replace(station, lon=station.lon - 30) for station in FIVE.stations[:4]), *RING])
    assert "far_station" not in warnings(two)
