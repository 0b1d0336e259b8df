import numba
import numpy as np
import pytest
from scipy.stats import norm

from locator.kernels.angles import angle_of, sine_cosine
from locator.kernels.geodesy import frames_at, sight
from locator.kernels.lanes import LANES, SINGLE_LANES, load, store
from locator.kernels.special import exp, normal_cdf, score_exceeded_by
from tests.locator.layouts import GEOD


@numba.njit
def compiled_sight(start, end):
    return sight(start, end)


@numba.njit
def there_and_back(angles, sines, results):
    for start in range(0, len(angles), LANES):
        sine, cosine = sine_cosine(load(angles, start))
        store(sines, start, sine)
        store(results, start, angle_of(sine, cosine))


@pytest.mark.parametrize(
    ("km", "within_m", "within_deg"), [(1, 0.001, 1e-6), (300, 0.01, 1e-4), (1500, 5, 0.002), (8000, 3000, 0.1)]
)
def test_distances_and_directions_follow_pyproj(km, within_m, within_deg):
    rng = np.random.default_rng(0)
    lats, lons, azimuths = rng.uniform(-89, 89, 200), rng.uniform(-180, 180, 200), rng.uniform(-179, 179, 200)
    end_lons, end_lats, _ = GEOD.fwd(lons, lats, azimuths, np.full(200, km * 1000))
    distances, easts, norths, _ = np.transpose(
        list(map(compiled_sight, frames_at(lats, lons), frames_at(end_lats, end_lons)))
    )
    np.testing.assert_allclose(distances, km, rtol=0, atol=within_m / 1000)
    np.testing.assert_allclose(np.degrees(np.arctan2(easts, norths)), azimuths, rtol=0, atol=within_deg)


@pytest.mark.parametrize(
    ("function", "wanted", "values", "within"),
    [
        (exp, np.exp, np.linspace(-10, 10, 800), {"rtol": 2e-5}),
        (normal_cdf, norm.cdf, np.linspace(-9, 9, 800), {"atol": 2e-6}),
        (score_exceeded_by, norm.isf, np.geomspace(1e-20, 0.999, 800), {"atol": 5e-4}),
    ],
)
def test_special_functions_in_lanes_follow_scipy(function, wanted, values, within):
    @numba.njit
    def in_place(values):
        for start in range(0, len(values), SINGLE_LANES):
            store(values, start, function(load(values, start)))

    in_place(found := values.astype(np.float32))
    np.testing.assert_allclose(found, wanted(values), **within)


def test_trigonometry_in_lanes_follows_numpy():
    angles = np.linspace(-3.1, 3.1, 100 * LANES)
    sines, results = np.empty_like(angles), np.empty_like(angles)
    there_and_back(angles, sines, results)
    np.testing.assert_allclose(sines, np.sin(angles), rtol=0, atol=1e-7)
    np.testing.assert_allclose(results, angles, rtol=0, atol=1e-7)
