from dataclasses import replace

import numpy as np
import pytest

from locator import Grid, Network, Scenario, Settings
from locator.computing.cost import estimated_seconds, work
from locator.computing.tiles import plan_tiles
from tests.locator.layouts import random_network, sights


@pytest.mark.parametrize("centres", [[(35, 105)], [(35, 95), (35, 115)]])
def test_close_pairs_are_counted_and_tiles_sized_for_them(centres):
    rng = np.random.default_rng(0)
    network = Network([one for centre in centres for one in random_network(rng, 400 // len(centres), 100, centre)])
    settings, grid = Settings(trials=100_000, min_pair_difference_us=100), Grid(34, 36.1, 96, 98.1, 0.1)
    distances = sights(network, 35, 97)[0]
    pairs = ((np.abs(distances - distances[:, None]) < 30).sum() - 400) / 2
    scenario = Scenario(network, grid, settings)
    assert work(scenario) == pytest.approx(484 * 100_000 * pairs, rel=0.2)
    assert max(map(len, plan_tiles(scenario))) <= 3
    assert work(replace(scenario, settings=replace(settings, min_pair_difference_us=0))) == 484 * 100_000 * 400


@pytest.mark.parametrize("method", ["weighted", "bound"])
def test_missed_strokes_add_work_that_grows_with_the_trials(method):
    network, grid = random_network(np.random.default_rng(0), 8, centre=(35, 105)), Grid(34, 36, 104, 106, 0.1)
    plain, few, many = (
        Scenario(network, grid, Settings(method=method, availability=availability, trials=trials))
        for availability, trials in ((1, 1000), (0.9, 1000), (0.9, 100_000))
    )
    for cost in (work, estimated_seconds):
        assert 1.5 * cost(plain) < cost(few) < cost(many) / 50
