import numpy as np
import pytest
from scipy.special import ellipe

from locator import Network, Settings, Station, evaluate
from locator.earth import positions
from locator.presets import PAPER_GRID, PRESETS
from locator.shapes import place_shape
from tests.locator.layouts import GEOD, LIGHT_KM_PER_US, at, random_network, scattered, sights

BOUND = Settings(method="bound")


def plain_covariance(network, lat, lon):
    """The inverse of the information matrix, with derivatives by finite differences of true geodesics."""

    def measurements(azimuth, metres):
        moved_lon, moved_lat, _ = GEOD.fwd(lon, lat, azimuth, metres)
        return np.concatenate(sights(network, moved_lat, moved_lon))

    slopes = [(measurements(azimuth, 5) - measurements(azimuth, -5)) / 0.01 for azimuth in (90, 0)]
    sigmas = [(station.timing_error_us or 1) * LIGHT_KM_PER_US for station in network]
    sigmas += [station.bearing_error_deg or np.inf for station in network]
    rows = np.column_stack([*slopes, np.repeat([1, 0], len(network))]) / np.array(sigmas)[:, None]
    return np.linalg.inv(rows.T @ rows)[:2, :2]


@pytest.mark.parametrize("seed", range(8))
def test_it_matches_the_inverse_information_matrix(seed):
    rng = np.random.default_rng(seed)
    network = random_network(
        rng,
        4 + seed,
        radius_km=[40, 600][seed % 2],
        sensor=lambda: {"timing_error_us": rng.uniform(0.1, 2), "bearing_error_deg": rng.choice([None, None, 1])},
    )
    for lat, lon in zip(*scattered(rng, network.centre, 2 * network.radius_km, 5), strict=True):
        (minor, major), axes = np.linalg.eigh(plain_covariance(network, lat, lon))
        cell = at(network, BOUND, lat, lon)
        assert cell["rms_error_km"] == pytest.approx(np.sqrt(major + minor), rel=2e-3)
        assert cell["mean_error_km"] == pytest.approx(np.sqrt(2 * major / np.pi) * ellipe(1 - minor / major), rel=2e-3)
        assert cell["ellipse_major_km"] == pytest.approx(1.1774 * np.sqrt(major), rel=2e-3)
        assert cell["ellipse_minor_km"] == pytest.approx(1.1774 * np.sqrt(minor), rel=2e-3)
        turn = cell["ellipse_azimuth_deg"] - np.degrees(np.arctan2(*axes[:, 1]))
        assert (turn + 90) % 180 == pytest.approx(90, abs=0.5)


@pytest.mark.parametrize(("offset_km", "rms_km"), [((50, 20), 0.290), ((200, 0), 1.082)])
def test_known_values_for_a_square_and_centre(offset_km, rms_km):
    network = Network(place_shape("square_centre", 39, 116, baseline_km=200))
    (lat,), (lon,) = positions((39, 116), np.array([offset_km], dtype=float))
    assert at(network, BOUND, lat, lon)["rms_error_km"] == pytest.approx(rms_km, rel=3e-3)


def test_the_papers_five_stations_could_reach_189_km():
    error_map = evaluate(PRESETS["rectangle5"].network, PAPER_GRID, BOUND)
    assert error_map.coverage(1).equivalent_radius_km == pytest.approx(189.01, rel=0.002)
    assert np.isfinite(error_map.mean_error_km).all()


def test_a_singular_geometry_has_no_value():
    network = Network([Station("A", 39, 116), Station("B", 40, 116)])
    cell = at(network, Settings(method="bound", bearing_error_deg=1), 41, 116)
    assert cell["located_fraction"] == 0
    assert np.isnan(cell["mean_error_km"])
