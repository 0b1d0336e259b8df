import numpy as np
import pytest

from locator import Scenario, Settings
from locator.presets import PAPER_GRID, PRESETS
from locator.results.points import describe_cell, simulate_fixes
from tests.locator.layouts import GEOD, at

FIVE = PRESETS["rectangle5"].network


@pytest.mark.parametrize("method", ["linear", "weighted", "bound"])
def test_half_the_fixes_lie_in_the_ellipse(method):
    settings = Settings(method=method)
    cell = describe_cell(at(FIVE, settings, 40.8, 118.3))
    scatter = simulate_fixes(Scenario(FIVE, PAPER_GRID, settings), 40.8, 118.3)
    azimuths, _, metres = GEOD.inv(np.full(1000, 118.3), np.full(1000, 40.8), scatter.lons, scatter.lats)
    ellipse, km = cell["ellipse"], metres / 1000
    turn = np.radians(azimuths - ellipse["azimuth_deg"])
    inside = km * np.hypot(np.cos(turn) / ellipse["semi_major_km"], np.sin(turn) / ellipse["semi_minor_km"]) < 1
    assert inside.mean() == pytest.approx(0.5, abs=0.03)
    assert km.mean() == pytest.approx(cell["mean_error_km"], rel=0.02)
    assert (scatter.median_km, scatter.p95_km) == pytest.approx(np.percentile(km, [50, 95]))


def test_a_cell_out_of_range_has_nulls_and_no_scatter():
    settings = Settings(range_km=200)
    assert describe_cell(at(FIVE, settings, 41.3, 118.3)) == {
        "mean_error_km": None,
        "rms_error_km": None,
        "ellipse": None,
        "located_fraction": 0,
        "detection_efficiency": 0,
        "stations_in_range": 1,
        "bias_km": None,
        "vertical_error_km": None,
        "lowest_altitude_km": None,
        "median_error_km": None,
        "flash_efficiency": None,
    }
    assert simulate_fixes(Scenario(FIVE, PAPER_GRID, settings), 41.3, 118.3) is None
