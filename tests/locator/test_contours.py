import numpy as np
import pytest
import shapely

from locator import Detection, Grid, Settings, evaluate
from locator.contours import bands, outline, threshold_line
from locator.presets import PAPER_GRID, PRESETS

LEVELS = [0, 0.3, 1, 5, 20, np.inf]


def assert_bands_hold_their_cells(grid, values, levels, shapes, at_least=1.0):
    lons, lats = np.meshgrid((grid.lons + 180) % 360 - 180, grid.lats)
    for lower, upper, shape in zip(levels, levels[1:], shapes, strict=False):
        assert shape.is_valid
        assert all(part.area > 0 for part in shape.geoms)
        inside = shapely.intersects_xy(shape, lons, lats)
        # Rounding the coordinates may move a cell that lies on a level.
        clear = ~(np.isclose(values, lower, rtol=0.01) | np.isclose(values, upper, rtol=0.01))
        assert np.mean((inside == ((values >= lower) & (values < upper)))[clear]) >= at_least
        assert not inside[np.isnan(values)].any()


def assert_they_tile(shapes, area):
    assert all(shape.is_valid for shape in shapes)
    assert sum(shape.area for shape in shapes) == pytest.approx(area, rel=1e-3)
    assert shapely.union_all(shapes).area == pytest.approx(area, rel=1e-3)


@pytest.mark.parametrize(
    ("preset", "settings"),
    [("rectangle5", Settings()), ("star5", Settings()), ("rectangle9", Settings(method="bound", range_km=230))],
)
def test_each_cell_lies_in_its_own_band_and_no_data_in_none(preset, settings):
    values = evaluate(PRESETS[preset].network, PAPER_GRID, settings).mean_error_km
    assert_bands_hold_their_cells(PAPER_GRID, values, LEVELS, bands(PAPER_GRID, values, LEVELS, logarithmic=True))


@pytest.mark.parametrize("seed", range(4))
def test_bands_and_no_data_tile_a_ragged_grid(seed):
    rng = np.random.default_rng(seed)
    grid = Grid(10, 12, 179, -179, 0.1)
    values = np.where(rng.random(grid.shape) < 0.2, np.nan, rng.choice([0.1, 0.3, 1, 2, 30], grid.shape))
    shapes = [*bands(grid, values, LEVELS, logarithmic=True), outline(grid, np.isnan(values))]
    assert_they_tile(shapes, 2.1**2)
    assert all(part.bounds[2] - part.bounds[0] < 2 for shape in shapes for part in shape.geoms)


def test_a_large_grid_is_simplified_and_stays_true(monkeypatch):
    grid = Grid(35.5, 42.5, 112.5, 119.5, 0.02)
    values = evaluate(PRESETS["rectangle5"].network, grid, Settings(method="bound", range_km=330)).mean_error_km
    shapes = bands(grid, values, LEVELS, logarithmic=True)
    assert_bands_hold_their_cells(grid, values, LEVELS, shapes, at_least=0.999)
    monkeypatch.setattr("locator.contours.DETAILED_CELLS", grid.size)
    detailed = bands(grid, values, LEVELS, logarithmic=True)
    # The innermost band: the others also follow the cells with no value, step by step.
    assert shapely.get_num_coordinates(shapes[0]) < shapely.get_num_coordinates(detailed[0]) / 2


def test_a_huge_grid_is_thinned_and_keeps_its_areas(monkeypatch):
    error_map = evaluate(PRESETS["rectangle5"].network, PAPER_GRID, Settings(method="bound", range_km=330))

    def areas():
        shapes = bands(PAPER_GRID, error_map.mean_error_km, [0, 1, np.inf], logarithmic=True)
        shapes += [
            outline(PAPER_GRID, np.isnan(error_map.mean_error_km)),
            shapely.build_area(threshold_line(error_map, 1)),
        ]
        return shapely.area(shapes)

    whole = areas()
    monkeypatch.setattr("locator.contours.MOST_CELLS", 6000)
    np.testing.assert_allclose(areas(), whole, rtol=0.02)


def test_one_cell_or_no_values_give_no_error():
    grid = Grid(39, 39, 116, 116, 1)
    assert [shape.area for shape in bands(grid, [[2.0]], LEVELS)] == [0, 0, 1, 0, 0]
    assert all(shape.is_empty for shape in bands(grid, [[np.nan]], LEVELS))


@pytest.mark.parametrize(
    "settings", [Settings(), Settings(range_km=200), Settings(method="bound", detection=Detection(min_efficiency=0.6))]
)
def test_the_threshold_line_encloses_what_counts_as_covered(settings):
    error_map = evaluate(PRESETS["rectangle5"].network, PAPER_GRID, settings)
    enclosed = shapely.build_area(threshold_line(error_map, 1))
    inside = shapely.contains_xy(enclosed, *np.meshgrid(PAPER_GRID.lons, PAPER_GRID.lats))
    assert (inside != error_map.covered(1)).sum() <= 0.005 * inside.sum()


@pytest.mark.parametrize("seed", range(6))
def test_simplified_bands_tile_a_ragged_grid_with_values_on_the_levels(seed, monkeypatch):
    monkeypatch.setattr("locator.contours.DETAILED_CELLS", 0)
    rng = np.random.default_rng(seed)
    grid = Grid(10, 14, 178, -178, 0.1)
    values = np.kron(rng.choice([0.1, 0.3, 1, 2, 30, np.nan], (41, 41)), np.ones((1 + seed, 1 + seed)))[:41, :41]
    shapes = [*bands(grid, values, LEVELS, logarithmic=seed % 2 == 0), outline(grid, np.isnan(values))]
    assert_they_tile(shapes, 4.1**2)
