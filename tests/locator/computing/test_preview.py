import numpy as np
import pytest

from locator import Detection, Grid, Scenario, Settings, evaluate
from locator.presets import FIGURES, PAPER_GRID, PRESETS
from locator.results.evaluation import preview
from tests.locator.layouts import random_network


@pytest.mark.parametrize("method", ["linear", "weighted", "bound"])
@pytest.mark.parametrize("preset", FIGURES["figure2"].layouts)
def test_radii_are_within_three_percent_of_the_full_run(preset, method):
    network, settings = PRESETS[preset].network, Settings(method=method)
    rough, full = preview(Scenario(network, PAPER_GRID, settings)), evaluate(network, PAPER_GRID, settings)
    assert rough.grid.size < PAPER_GRID.size / 3
    for km in (1, 5):
        assert rough.coverage(km).equivalent_radius_km == pytest.approx(
            full.coverage(km).equivalent_radius_km, rel=0.03
        )


@pytest.mark.parametrize(
    "grid", [Grid(18, 54, 73, 135, 0.05), Grid(-90, 90, -180, 180, 0.2), Grid(39, 39, 170, -100, 0.001)]
)
def test_any_grid_is_previewed_in_few_cells_over_the_same_ground(grid):
    network = random_network(np.random.default_rng(0), 400, 2000, (36, 104))
    rough = preview(Scenario(network, grid, Settings(method="weighted", range_km=300))).grid
    assert rough.size <= 6600
    assert rough.edges == pytest.approx(grid.edges, abs=rough.step_deg)


@pytest.mark.parametrize("method", ["weighted", "bound"])
def test_a_preview_of_sensors_that_miss_strokes_is_near_the_full_run(method):
    network, grid = PRESETS["rectangle9"].network, Grid(36, 42, 113, 119, 0.06)
    detection = Detection(threshold_spread=0.3, saturation_ka=1300, min_efficiency=0.7)
    settings = Settings(method=method, detection=detection, availability=0.9, error_measure="median", max_ellipse_km=10)
    rough, full = preview(Scenario(network, grid, settings)), evaluate(network, grid, settings)
    assert rough.coverage(1).equivalent_radius_km == pytest.approx(full.coverage(1).equivalent_radius_km, rel=0.05)
