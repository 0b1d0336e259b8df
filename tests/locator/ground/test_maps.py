from dataclasses import replace

import numpy as np
import pytest

from locator import Grid, Network, Scenario, Settings, Station, Terrain, Vhf, evaluate
from locator.computing.tiles import compute_tile
from locator.earth import LIGHT_KM_PER_US, offsets_km, wrap_lon
from locator.ground import paths
from locator.ground.profiles import paths_to
from locator.ground.relief import LEVEL, hillshade
from locator.results.evaluation import preview
from tests.locator.ground import plain

HEIGHTS = plain.mountains(11, (481, 481))
PLACES = [(0.1, 0.1), (0.1, 1.1), (1.1, 0.12), (1.08, 1.1), (0.62, 0.55), (0.33, 0.74), (0.86, 0.43)]
SHARP = Settings(method="bound", timing_error_us=0.1)
VHF = replace(SHARP, source_altitude_km=5, vhf=Vhf())


def setting(west=110.0, settings=SHARP, step_deg=0.1):
    network = Network([Station(f"S{n}", 30 + up, wrap_lon(west + on)) for n, (up, on) in enumerate(PLACES)])
    grid = Grid(30.2, 31, wrap_lon(west + 0.2), wrap_lon(west + 1), step_deg)
    return Scenario(network, grid, settings, terrain=Terrain(HEIGHTS, 30, west, 9 / 3600))


def mapped(scenario, **options):
    return evaluate(scenario.network, scenario.grid, scenario.settings, terrain=scenario.terrain, **options)


def codes(scenario):
    return {advice.code for advice in mapped(scenario).warnings() if "terrain" in advice.code}


def test_the_bias_is_the_least_squares_shift_of_scipys_delays():
    scenario, point = setting(), (30.5, 110.8)
    network = scenario.network
    late_km = [plain.excess_km(scenario.terrain, (one.lat, one.lon), point, per_cell=2) for one in network]
    toward = offsets_km(point, network.lats, network.lons)
    jacobian = np.column_stack([-toward / np.hypot(*toward.T)[:, None], np.ones(len(network))])
    shift = np.linalg.lstsq(jacobian, late_km)[0][:2]
    assert mapped(scenario).layers["bias_km"][scenario.grid.cell(*point)] == pytest.approx(np.hypot(*shift), rel=0.03)
    told = {path.index: path.delay_us * LIGHT_KM_PER_US for path in paths_to(scenario, *point)}
    assert [told[index] for index in range(len(network))] == pytest.approx(late_km, rel=0.02, abs=3e-4)


def test_monte_carlo_agrees_with_the_bound_and_the_linear_method_feels_the_ground_too():
    poor = replace(SHARP, conductivity_s_per_m=0.003, trials=2000)
    bound, weighted, linear = (
        mapped(setting(settings=replace(poor, method=one))) for one in ("bound", "weighted", "linear")
    )
    for layer in ("bias_km", "mean_error_km", "rms_error_km"):
        assert weighted.layers[layer] == pytest.approx(bound.layers[layer], rel=0.02, abs=5e-4)
    assert np.median(bound.layers["bias_km"]) > 0.03
    assert np.median(linear.layers["bias_km"]) > 0.03


def test_sea_level_is_a_smooth_earth():
    scenario = replace(setting(), terrain=Terrain(np.zeros((50, 50)), 29, 109, 0.1))
    assert mapped(scenario).mean_error_km == pytest.approx(
        mapped(replace(scenario, terrain=None)).mean_error_km, rel=1e-4
    )


@pytest.mark.parametrize("settings", [SHARP, replace(SHARP, method="weighted", trials=64, range_km=90), VHF])
def test_tiling_and_threads_change_nothing_and_nor_does_180(settings):
    scenario = setting(settings=settings)
    whole = compute_tile(scenario, range(81), threads=1)
    parts = [compute_tile(scenario, cells, threads=3) for cells in (range(1), range(1, 38), range(38, 81))]
    assert np.array_equal(whole, np.hstack(parts), equal_nan=True)
    across = compute_tile(setting(179.4, settings), range(81))
    # Stations at one latitude draw their noise in the order of their longitudes.
    layers = slice(None) if settings.method == "bound" else slice(6, 8)
    assert across[layers] == pytest.approx(whole[layers], rel=1e-3, abs=1e-4, nan_ok=True)


def test_the_lowest_altitude_is_the_sixth_lowest_that_a_station_sees():
    scenario, point = setting(settings=VHF), (30.5, 110.8)
    seen = sorted(path.lowest_altitude_km for path in paths_to(scenario, *point))
    assert mapped(scenario).layers["lowest_altitude_km"][scenario.grid.cell(*point)] == pytest.approx(seen[5], abs=1e-3)


def test_a_profile_shows_the_signal_from_ground_to_ground_and_over_all_between():
    for path in paths_to(setting(), 30.5, 110.8):
        ground, signal = np.array(path.profile.ground_m), np.array(path.profile.signal_m)
        assert signal[[0, -1]] == pytest.approx(ground[[0, -1]], abs=1)
        assert (np.maximum.reduce([signal[:-2], signal[1:-1], signal[2:]]) > ground[1:-1] - 20).all()


@pytest.mark.parametrize("automatic", [False, True])
def test_a_drag_traces_the_dragged_station_alone(monkeypatch, automatic):
    scenario, traced, trace = setting(step_deg=0.004), [], paths.trace
    monkeypatch.setattr(paths, "trace", lambda *values: traced.append(len(values[3])) or trace(*values))
    first, *others = scenario.network
    for step in range(4):
        network = Network([replace(first, lat=first.lat + 0.02 * step), *others])
        rough = preview(replace(scenario, network=network, grid=Grid.around(network) if automatic else scenario.grid))
    # An automatic grid may gain a row or two, which every station must reach.
    assert sum(traced) == pytest.approx((len(PLACES) + 3) * rough.grid.size, rel=0.06 if automatic else 0)
    afresh = replace(rough.scenario, terrain=replace(scenario.terrain, west=scenario.terrain.west - 360))
    assert rough.mean_error_km == pytest.approx(mapped(afresh).mean_error_km, rel=1e-4)


def test_warnings_say_how_a_terrain_falls_short():
    scenario = setting()
    assert codes(scenario) == set()
    assert codes(replace(scenario, grid=Grid(29, 32, 109, 112, 0.5))) == {"paths_leave_terrain"}
    assert codes(replace(scenario, terrain=Terrain(HEIGHTS[::4, ::4], 30, 110, 0.01))) == {"terrain_coarse"}
    assert codes(replace(scenario, terrain=Terrain(HEIGHTS, 40, 110, 0.002))) == {"terrain_misses_network"}
    assert codes(replace(scenario, settings=replace(VHF, vhf=None))) == {"terrain_unused"}
    short = replace(scenario, terrain=replace(scenario.terrain, gaps=np.array([[True, False], [False, False]])))
    assert codes(short) == {"stations_off_terrain", "paths_leave_terrain"}


def test_relief_is_lit_from_the_north_west_and_clear_beyond_the_terrain():
    cone = np.maximum(3000 - 100 * np.hypot(*(np.indices((101, 101)) - 50)), 0)
    light = hillshade(Terrain(cone, 30, 179.5, 0.01), (179, 30, 181, 31), 200, 100)
    assert light[40, 90] > LEVEL > light[60, 110]
    assert light[5, 55] == pytest.approx(LEVEL)
    assert np.isnan(light[:, :49]).all()
