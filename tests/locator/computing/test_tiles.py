from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from locator import Detection, Grid, Network, Scenario, Settings, evaluate
from locator.computing.cost import work
from locator.computing.noise import noise_table
from locator.computing.tiles import compute_tile, plan_tiles
from locator.presets import PAPER_GRID, PRESETS
from locator.results.evaluation import assemble
from tests.locator.layouts import random_network

NETWORK = random_network(np.random.default_rng(0), 30, 500, (39, 116))
GRID = replace(PAPER_GRID, step_deg=0.25)


def assert_same(one, other):
    for name, layer in one.layers.items():
        np.testing.assert_array_equal(layer, other.layers[name])


@pytest.mark.parametrize("method", ["linear", "weighted", "bound"])
@pytest.mark.parametrize("hearing", [{}, {"range_km": 300, "detection": Detection()}])
def test_tiling_threads_and_station_order_change_nothing(method, hearing):
    settings = Settings(method=method, trials=50, **hearing)
    whole, scenario = evaluate(NETWORK, GRID, settings, threads=1), Scenario(NETWORK, GRID, settings)
    parts = [compute_tile(scenario, range(*cut), threads=3) for cut in pairwise([0, 1, 100, 507, GRID.size])]
    assert_same(whole, assemble(scenario, parts))
    assert_same(whole, evaluate(Network(NETWORK.stations[::-1]), GRID, settings))


def test_another_seed_gives_other_trials_and_nearly_the_same_radius():
    maps = [evaluate(PRESETS["rectangle5"].network, PAPER_GRID, Settings(seed=seed)) for seed in range(4)]
    assert not np.array_equal(maps[0].mean_error_km, maps[1].mean_error_km)
    assert np.ptp([error_map.coverage(1).equivalent_radius_km for error_map in maps]) < 1.5


def test_a_small_job_is_one_tile_and_a_large_one_is_cut_without_gaps():
    assert plan_tiles(Scenario(PRESETS["rectangle9"].network, PAPER_GRID, Settings())) == [range(141 * 141)]
    large = Scenario(NETWORK, Grid(18, 54, 73, 135, 0.05), Settings(method="weighted", range_km=300))
    tiles = plan_tiles(large)
    assert len(tiles) > 6
    assert [tile.start for tile in tiles] + [large.grid.size] == [0] + [tile.stop for tile in tiles]


def test_missing_tiles_are_noticed():
    scenario = Scenario(NETWORK, GRID, Settings(method="bound"))
    with pytest.raises(ValueError, match="10 of"):
        assemble(scenario, [compute_tile(scenario, range(10))])


def test_work_counts_the_stations_in_range():
    settings = Settings(trials=8, range_km=300)
    in_range = evaluate(NETWORK, PAPER_GRID, settings).layers["stations_in_range"].sum()
    assert work(Scenario(NETWORK, PAPER_GRID, settings)) == pytest.approx(8 * in_range, rel=0.03)


def test_progress_rises_to_one():
    seen = []
    evaluate(NETWORK, Grid(30, 50, 100, 130, 0.05), Settings(method="bound", range_km=100), progress=seen.append)
    assert seen == sorted(seen)
    assert 0 < seen[0] < seen[-1] == 1


def test_noise_rows_are_standard_and_uncorrelated():
    table = noise_table(0, 2000, 60)
    rows = table.values[table.starts[:, None] + np.arange(2000)]
    np.testing.assert_allclose(rows @ rows.T / 2000, np.eye(60), atol=0.12)
