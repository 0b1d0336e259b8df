from dataclasses import replace

import numpy as np
import pytest

from benchmarks.numpy_linear import mean_errors_km, plane_km
from locator import Grid, Network, evaluate
from locator.presets import FIGURES, PRESETS
from locator.shapes import place_shape

CLAIMED_KM = 3.1  # In the README


@pytest.mark.parametrize("name", [name for name, preset in PRESETS.items() if not preset.shape_inferred])
def test_published_radii_are_reproduced(name):
    preset = PRESETS[name]
    error_map = evaluate(preset.network, preset.grid)
    for threshold_km, published_km in preset.published_km.items():
        assert error_map.coverage(threshold_km).equivalent_radius_km == pytest.approx(published_km, abs=CLAIMED_KM)


@pytest.mark.parametrize("name", [name for name, preset in PRESETS.items() if preset.shape_inferred])
def test_inferred_shapes_agree_with_the_numpy_solver(name):
    """The paper's radii cannot judge a shape that may not be its own. NumPy draws its own noise, on fewer cells."""
    network, grid = PRESETS[name].network, replace(PRESETS[name].grid, step_deg=0.175)
    lats, lons = (axis.ravel() for axis in np.meshgrid(grid.lats, grid.lons, indexing="ij"))
    stations, strokes = plane_km(network.centre, network.lats, network.lons), plane_km(network.centre, lats, lons)
    noise_us = np.random.default_rng(0).standard_normal((1000, len(network)))
    errors_km = mean_errors_km(stations, strokes, noise_us).reshape(grid.shape)
    areas_km2 = (111.1 * grid.step_deg) ** 2 * np.cos(np.radians(lats)).reshape(grid.shape)
    expected_km = [np.sqrt(areas_km2[errors_km < km].sum() / np.pi) for km in (1, 5)]
    error_map = evaluate(network, grid)
    assert [error_map.coverage(km).equivalent_radius_km for km in (1, 5)] == pytest.approx(expected_km, rel=0.015)


@pytest.mark.parametrize("side_km", [50, 150, 300])
def test_the_radius_grows_with_the_baseline_as_in_figure_4(side_km):
    network = Network(place_shape("square_centre", 39, 116, baseline_km=side_km))
    radius_km = evaluate(network, Grid.around(network)).coverage(1).equivalent_radius_km
    assert radius_km == pytest.approx(0.767 * side_km, rel=0.03)


def test_the_larger_radii_of_the_paper_measure_its_grid():
    error_map = evaluate(PRESETS["rectangle9"].network, PRESETS["rectangle9"].grid)
    assert [error_map.coverage(km).clipped for km in (1, 5)] == [False, True]
    assert error_map.coverage(1000).equivalent_radius_km == pytest.approx(390.3, rel=0.002)


def test_figures_name_presets():
    assert {layout for figure in FIGURES.values() for layout in figure.layouts} <= set(PRESETS)
