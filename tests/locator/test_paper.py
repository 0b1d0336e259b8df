import pytest

from locator import Grid, Network, evaluate
from locator.presets import FIGURES, PRESETS
from locator.shapes import place_shape


@pytest.mark.parametrize("name", [name for name, preset in PRESETS.items() if not preset.shape_inferred])
def test_published_radii_are_reproduced(name):
    preset = PRESETS[name]
    error_map = evaluate(preset.network, preset.grid)
    for threshold_km, published_km in preset.published_km.items():
        assert error_map.coverage(threshold_km).equivalent_radius_km == pytest.approx(published_km, rel=0.025, abs=3)


@pytest.mark.parametrize(
    ("name", "radii_km"),
    [
        ("equilateral4", (148.1, 299.9)),
        ("triangle5", (155.6, 310.5)),
        ("star5", (102.7, 361.3)),
        ("polygon7", (183.5, 387.5)),
    ],
)
def test_inferred_shapes_agree_with_an_independent_prototype(name, radii_km):
    error_map = evaluate(PRESETS[name].network, PRESETS[name].grid)
    assert PRESETS[name].shape_inferred
    assert [error_map.coverage(km).equivalent_radius_km for km in (1, 5)] == pytest.approx(radii_km, rel=0.015)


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
