from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy.stats import binom, norm

from locator import Detection, Grid, InputError, Network, Scenario, Settings, Station, Terrain, Vhf, evaluate
from locator.computing.engine import build_model, misses_at, shift_at
from locator.computing.tiles import compute_tile
from locator.presets import PRESETS
from tests.locator.kernels.plain_misses import simulate
from tests.locator.layouts import GEOD, at, mapping_array, random_network, scattered, sights

METHODS = ["weighted", "bound"]
FIVE = PRESETS["rectangle5"].network
SOFT = Detection(threshold_ka=10, threshold_spread=0.3, saturation_ka=300)
REAL = Settings(
    method="weighted",
    bearing_error_deg=0.5,
    detection=SOFT,
    availability=0.85,
    noise_ka=0.3,
    max_ellipse_km=2,
    error_measure="median",
)


def with_method(settings, method, **changes):
    return replace(settings, method=method, **changes)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("availability", [0, 0.3, 0.9])
def test_uptime_alone_gives_the_binomial_chance_of_enough_stations(method, availability):
    cell = at(PRESETS["rectangle9"].network, Settings(method=method, availability=availability), 39.2, 116.3)
    assert cell["detection_efficiency"] == pytest.approx(binom.sf(3, 9, availability), abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_a_flash_sees_one_state_of_the_network(method):
    three = Network(FIVE.stations[:3])
    settings = with_method(REAL, method, availability=0.7, min_stations=3, detection=Detection(threshold_ka=0.01))
    cell = at(three, replace(settings, max_ellipse_km=None), 39.2, 116.3)
    assert (cell["detection_efficiency"], cell["flash_efficiency"]) == pytest.approx((0.343, 0.343), abs=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_hard_thresholds_with_uptime_match_the_sum_over_all_states(method):
    settings = Settings(method=method, availability=0.8, min_stations=3, detection=Detection(threshold_ka=12))
    km = sights(FIVE, 39.4, 116.5)[0]
    shares, strokes, flashes = norm.sf(np.log(12 * km / 100 * np.exp((km - 100) / 1000) / 15) / 0.8), 0, 0
    for working in (state for count in (3, 4, 5) for state in combinations(shares, count)):
        chance, p = 0.8 ** len(working) * 0.2 ** (5 - len(working)), sorted(working)[-3]
        strokes, flashes = strokes + chance * p, flashes + chance * 3.7 * p / (1 + 2.7 * p)
    cell = at(FIVE, settings, 39.4, 116.5)
    assert cell["detection_efficiency"] == pytest.approx(strokes, abs=0.002)
    assert cell["flash_efficiency"] == pytest.approx(flashes, abs=0.005)


def test_without_downtime_flashes_follow_from_the_strokes():
    cell = at(FIVE, Settings(method="bound", detection=Detection(threshold_ka=15, strokes_per_flash=2)), 39.4, 116.5)
    assert cell["flash_efficiency"] == pytest.approx(2 / (1 / cell["detection_efficiency"] + 1), rel=1e-6)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(4))
def test_every_figure_matches_a_plain_simulation(method, seed):
    rng = np.random.default_rng(seed)
    own = {"availability": (0.6, 1), "threshold_ka": (6, 16), "noise_ka": (0, 0.6), "timing_error_us": (0.3, 1)}
    own |= {"time_offset_us": (-1, 1), "bearing_offset_deg": (-0.5, 0.5)} if seed % 2 else {}
    network = random_network(rng, 5 + 3 * seed, sensor=lambda: {name: rng.uniform(*own[name]) for name in own})
    settings = with_method(REAL, method, trials=16_000, range_km=280, min_stations=2 + seed // 2)
    for lat, lon in zip(*scattered(rng, network.centre, 150, 2), strict=True):
        (strokes, flashes, misses), cell = simulate(network, settings, lat, lon), at(network, settings, lat, lon)
        lengths = np.hypot(*misses.T)
        assert cell["detection_efficiency"] == pytest.approx(strokes, abs=0.01)
        assert cell["flash_efficiency"] == pytest.approx(flashes, abs=0.012)
        assert cell["median_error_km"] == pytest.approx(np.median(lengths), rel=0.035)
        assert cell["mean_error_km"] == pytest.approx(lengths.mean(), rel=0.035)
        assert cell["rms_error_km"] == pytest.approx(np.sqrt(np.mean(lengths**2)), rel=0.05)
        shift = shift_at(build_model(network, settings), lat, lon)
        assert shift == pytest.approx(misses.mean(axis=0), abs=0.04 * lengths.mean())


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("availability", [1, 1 - 1e-7])
def test_the_median_of_a_round_gaussian_is_its_50_percent_radius(method, availability):
    lons, lats, _ = GEOD.fwd(np.full(6, 116), np.full(6, 39), 60 * np.arange(6), np.full(6, 1e5))
    ring = Network([Station("", lat, lon) for lat, lon in zip(lats, lons, strict=True)])
    settings = Settings(method=method, error_measure="median", availability=availability, trials=8000)
    assert at(ring, settings, 39, 116)["median_error_km"] == pytest.approx(1.1774 * 0.29979 / 3**0.5, rel=0.015)


@pytest.mark.parametrize("settings", [REAL, Settings(method="weighted", error_measure="median", trials=333)])
def test_the_median_is_that_of_the_trials(settings):
    lengths = np.hypot(*misses_at(build_model(FIVE, settings), 39.7, 117.3).T)
    assert at(FIVE, settings, 39.7, 117.3)["median_error_km"] == pytest.approx(np.nanmedian(lengths), rel=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_the_measure_changes_no_other_layer(method):
    grid, settings = Grid(37, 41, 114, 118, 0.5), Settings(method=method, detection=Detection(), trials=100)
    by_mean, by_median = (evaluate(FIVE, grid, replace(settings, error_measure=one)) for one in ("mean", "median"))
    for name in by_mean.layers.keys() - {"median_error_km"}:
        np.testing.assert_array_equal(by_mean.layers[name], by_median.layers[name])


@pytest.mark.parametrize("method", METHODS)
def test_an_ellipse_past_the_limit_is_not_detected(method):
    major_km = at(FIVE, Settings(method="bound"), 39.5, 118.5)["ellipse_major_km"]
    kept, dropped = (at(FIVE, Settings(method=method, max_ellipse_km=major_km * x), 39.5, 118.5) for x in (1.01, 0.99))
    assert (kept["detection_efficiency"], dropped["detection_efficiency"]) == (1, 0)
    assert np.isnan(dropped["mean_error_km"])


CASES = {
    "times": (FIVE, Settings(conductivity_s_per_m=0.003), None),
    "terrain": (
        FIVE,
        Settings(bearing_error_deg=0.5, detection=Detection()),
        Terrain(np.random.default_rng(0).uniform(0, 3000, (60, 60)), 37.5, 114.5, 0.05),
    ),
    "aloft": (
        mapping_array((39, 116), time_offset_us=0.01),
        Settings(method="bound", timing_error_us=0.05, source_altitude_km=7, vhf=Vhf(threshold_dbm=-68)),
        None,
    ),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", CASES)
def test_a_station_that_never_works_is_as_good_as_none(method, case):
    network, settings, terrain = CASES[case]
    grid, settings = Grid(38.8, 39.2, 115.9, 116.3, 0.4), with_method(settings, method, trials=8000)
    more = Network([*network, Station("", 39.1, 116.1, availability=0, altitude_m=1000)])
    found, wanted = (evaluate(one, grid, settings, terrain=terrain).layers for one in (more, network))
    np.testing.assert_allclose(found["detection_efficiency"], wanted["detection_efficiency"], atol=0.003)
    for name in ("mean_error_km", "vertical_error_km"):
        np.testing.assert_allclose(found[name], wanted[name], rtol=0.04)
    assert np.all(abs(found["bias_km"] - wanted["bias_km"]) < 0.04 * wanted["mean_error_km"])


@pytest.mark.parametrize("method", METHODS)
def test_a_mapping_arrays_uptime_has_a_closed_form(method):
    settings = Settings(method=method, timing_error_us=0.05, source_altitude_km=7, vhf=Vhf(threshold_dbm=-66))
    needs = [at(mapping_array(), replace(settings, min_stations=count), 34.3, -101.6) for count in range(6, 11)]
    # The station of that rank is the sixth that works.
    chances = [0.8 * binom.pmf(5, rank - 1, 0.8) for rank in range(6, 11)]
    wanted = np.dot(chances, [cell["detection_efficiency"] for cell in needs])
    cell = at(mapping_array(), replace(settings, availability=0.8), 34.3, -101.6)
    assert cell["detection_efficiency"] == pytest.approx(wanted, abs=0.002)


@pytest.mark.parametrize("method", METHODS)
def test_results_depend_on_no_tiling_threads_order_or_station_out_of_range(method):
    network = random_network(np.random.default_rng(1), 16, 250, (30, 104))
    scenario = Scenario(network, Grid(28, 32, 102, 106, 0.25), with_method(REAL, method, range_km=300, trials=100))
    whole = compute_tile(scenario, range(scenario.grid.size), 1)
    other = replace(scenario, network=Network([*reversed(network.stations), Station("", 10, 104)]))
    parts = [compute_tile(other, range(*cut), 3) for cut in pairwise([0, 7, 100, scenario.grid.size])]
    np.testing.assert_array_equal(np.hstack(parts), whole)


@pytest.mark.parametrize("method", METHODS)
def test_a_sharp_bearing_from_close_by_does_not_drown_the_other_stations(method):
    settings = with_method(
        REAL, method, detection=replace(SOFT, saturation_ka=None), bearing_error_deg=0.1, trials=8000
    )
    wanted = simulate(FIVE, settings, 39.0003, 116.0001)[0]
    assert at(FIVE, settings, 39.0003, 116.0001)["detection_efficiency"] == pytest.approx(wanted, abs=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_maps_are_smooth(method):
    layers = evaluate(FIVE, Grid(39.1, 39.1, 115.5, 117.5, 0.002), with_method(REAL, method)).layers
    assert np.abs(np.diff(layers["detection_efficiency"])).max() < 0.02
    steps = np.abs(np.diff(np.log(layers["median_error_km"])))
    assert np.median(steps) < 0.01
    assert steps.max() < 0.15


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "detection",
    [
        Detection(sigma_ln=5, threshold_spread=3, saturation_ka=1),
        Detection(sigma_ln=0.01, threshold_spread=3, attenuation_km=10),
        Detection(threshold_ka=1000, threshold_spread=1e-9, strokes_per_flash=30),
        Detection(threshold_ka=0.01, median_ka=1000, strokes_per_flash=1),
    ],
)
def test_the_ends_of_the_ranges_give_shares(method, detection):
    for trials in (1, 40):
        settings = with_method(REAL, method, detection=detection, noise_ka=100, max_ellipse_km=None, trials=trials)
        layers = evaluate(FIVE, Grid(29, 49, 106, 126, 1), settings).layers
        strokes, flashes = layers["detection_efficiency"], layers["flash_efficiency"]
        assert np.all((strokes >= 0) & (strokes <= flashes * 1.00001) & (flashes <= 1))


@pytest.mark.parametrize(
    ("changes", "field", "code"),
    [
        ({"availability": 95}, "availability", "out_of_range"),
        ({"error_measure": "mode"}, "error_measure", "invalid_choice"),
        ({"detection": {"strokes_per_flash": 0.5}}, "detection.strokes_per_flash", "out_of_range"),
        ({"method": "bound", "noise_ka": 0.3}, "noise_ka", "needs_detection"),
        ({"availability": 0.9}, "availability", "needs_other_method"),
        ({"max_ellipse_km": 5}, "max_ellipse_km", "needs_other_method"),
        ({"error_measure": "median"}, "error_measure", "needs_other_method"),
        ({"detection": {"saturation_ka": 900}}, "detection.saturation_ka", "needs_other_method"),
        ({"detection": {"min_flash_efficiency": 0.9}}, "detection.min_flash_efficiency", "needs_other_method"),
        ({"own": {"availability": 0}}, "stations.4.availability", "needs_other_method"),
        ({"own": {"noise_ka": 1}, "method": "weighted"}, "stations.4.noise_ka", "needs_detection"),
        ({"own": {"fixed": "no"}}, "stations.4.fixed", "invalid"),
    ],
)
def test_what_cannot_be_used_is_refused_by_its_field(changes, field, code):
    stations, settings = [{"lat": one.lat, "lon": one.lon} for one in FIVE], dict(changes)
    stations[4] |= settings.pop("own", {})
    with pytest.raises(InputError) as refusal:
        Scenario.from_dict({"stations": stations, **settings})
    assert (refusal.value.field, refusal.value.code) == (field, code)
