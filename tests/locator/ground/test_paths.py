import math

import numpy as np
import pytest

from locator import InputError, Settings, Station, Terrain, Vhf
from locator.earth import GEOD, LIGHT_KM_PER_US
from locator.ground import paths
from locator.ground.paths import antenna_altitudes_m, trace_paths
from tests.locator.ground import plain

STEP = 9 / 3600
VHF = Settings(method="bound", source_altitude_km=7, vhf=Vhf())


def excess(terrain, start, end):
    return float(trace_paths(terrain, [Station("A", *start)], Settings(), [end[0]], [end[1]])[0, 0])


def distance_km(start, end):
    return GEOD.inv(start[1], start[0], end[1], end[0])[2] / 1000


def random_places(seed, terrain, count):
    west, south, east, north = terrain.edges
    lats, lons = (
        np.random.default_rng(seed).uniform((south + 0.05, west + 0.02), (north - 0.05, east - 0.02), (count, 2)).T
    )
    return list(zip(lats.tolist(), ((lons + 180) % 360 - 180).tolist(), strict=True))


@pytest.mark.parametrize("cells", [3, 800])
def test_sea_level_adds_nothing_and_a_plateau_its_share_of_the_radius(cells):
    start, end = (30.2, 110.3), (31.4, 111.6)
    sea, floor, plateau = (Terrain(np.full((cells, cells), h), 30, 110, 2 / (cells - 1)) for h in (0, -3000, 4000))
    assert excess(sea, start, end) == excess(floor, start, end) == 0
    assert excess(plateau, start, end) / LIGHT_KM_PER_US / distance_km(start, end) * 100 == pytest.approx(
        0.2094, abs=1e-4
    )


def test_one_ridge_gives_two_straight_lines():
    heights = np.zeros((400, 40))
    heights[199:202] = 2000
    start, end, near, far = ((30 + rows * STEP, 110.05) for rows in (20, 340, 199, 201))

    def line(first, first_km, second, second_km):
        a, b = plain.R + first_km, plain.R + second_km
        return math.sqrt(a * a + b * b - 2 * a * b * math.cos(distance_km(first, second) / plain.R))

    length = line(start, 0, near, 2) + line(near, 2, far, 2) + line(far, 2, end, 0)
    found = excess(Terrain(heights, 30, 110, STEP), start, end)
    assert found == pytest.approx(length - distance_km(start, end), rel=0.006)


@pytest.mark.parametrize(("seed", "south", "west"), [(1, 30, 110), (2, -45, 179.2), (3, 68, -20)])
def test_hulls_agree_with_scipy_on_random_terrain(seed, south, west):
    terrain = Terrain(plain.mountains(seed, (600, 700)), south, west, STEP)
    station, *points = random_places(seed, terrain, 60)
    found = trace_paths(terrain, [Station("A", *station)], Settings(), *zip(*points, strict=True))[0]
    expected = [plain.excess_km(terrain, station, point, per_cell=4) for point in points]
    assert np.median(expected) > 0.02
    # The two sample at different places, which matters only at the ends of a path.
    assert found == pytest.approx(expected, rel=0.02, abs=3e-4)
    # Denser samples find a longer hull, and ours are a little denser than one a cell.
    sparse = [plain.excess_km(terrain, station, point) for point in points]
    assert 0.999 * np.mean(sparse) < found.mean() < np.mean(expected)


def test_skipping_low_ground_changes_nothing():
    heights = plain.mountains(4, (500, 500), smooth=0.6) + 1
    skipping, reading = Terrain(heights, 30, 110, STEP), Terrain(heights, 30, 110, STEP)
    surface = paths.surface_for(skipping)
    paths._surfaces[reading] = surface._replace(ceilings_m=surface.ceilings_m + 1e6)
    vars(reading)["fingerprint"] = "every sample read"
    station, *points = random_places(4, skipping, 2000)
    for settings in (Settings(), VHF):
        first, second = (
            trace_paths(one, [Station("A", *station)], settings, *zip(*points, strict=True))
            for one in (skipping, reading)
        )
        assert first == pytest.approx(second, abs=1e-6)


@pytest.mark.parametrize(("seed", "west"), [(5, 110), (6, 179.5)])
def test_shadows_agree_with_a_ray_march(seed, west):
    terrain = Terrain(plain.mountains(seed, (400, 400), 1500), 30, west, STEP)
    places = random_places(seed, terrain, 24)
    for start, end in zip(places[::2], places[1::2], strict=True):
        station = Station("A", *start, altitude_m=float(terrain.heights_at(*start)[0]) + 30)
        slope, along = trace_paths(terrain, [station], VHF, [end[0]], [end[1]])[0, 0], distance_km(start, end)
        lowest = station.altitude_m / 1000 + slope * along + along**2 / (2 * 1.333 * plain.R)
        marched = plain.lowest_seen_km(terrain, start, end, station.altitude_m / 1000, 1.333)
        assert lowest == pytest.approx(marched, rel=0.02, abs=0.01)


def test_an_antenna_stands_at_least_two_metres_above_the_ground():
    terrain = Terrain(np.full((5, 5), 800), 30, 110, 0.25)
    stations = [Station("", 30.5, 110.5, altitude_m=m) for m in (None, 100, 830)] + [
        Station("", 40, 110, altitude_m=-9)
    ]
    assert antenna_altitudes_m(terrain, stations).tolist() == [802, 802, 830, -9]
    assert antenna_altitudes_m(None, stations).tolist() == [0, 100, 830, -9]


def test_only_the_part_of_a_path_over_the_terrain_counts():
    terrain = Terrain(np.full((100, 100), 4000), 30.005, 110.005, 0.01)
    over = distance_km((30, 110.5), (31, 110.5)) * 4 / plain.R
    assert excess(terrain, (29, 110.5), (33, 110.5)) == pytest.approx(over, rel=1e-3)
    assert excess(terrain, (29, 100), (33, 105)) == excess(terrain, (30.5, 110.5), (30.5, 110.5)) == 0
    assert trace_paths(terrain, [Station("", 29, 100)], VHF, [33], [105]) == 0


def test_a_terrain_round_the_earth_has_no_seam_and_takes_any_path():
    heights = plain.mountains(7, (720, 1440), smooth=1)
    seam_here, seam_far = (
        Terrain(heights, -89.875, -179.875, 0.25),
        Terrain(np.roll(heights, 720, 1), -89.875, 0.125, 0.25),
    )
    assert excess(seam_here, (10, 172), (14, -171)) == pytest.approx(excess(seam_far, (10, 172), (14, -171)), rel=0.02)
    for start, end in [((90, 0), (-90, 0)), ((80, 10), (80, -170)), ((0, 0), (0.1, 179.9)), ((0, 180), (5, -180))]:
        assert 0 <= excess(seam_here, start, end) < 10


def test_moving_a_station_traces_its_own_paths_alone(monkeypatch):
    terrain, traced, trace = Terrain(plain.mountains(8, (100, 100)), 30, 110, 0.01), [], paths.trace
    monkeypatch.setattr(paths, "trace", lambda *values: traced.append(len(values[3])) or trace(*values))
    stations = [Station("", *place) for place in random_places(8, terrain, 6)]
    lats, lons = zip(*random_places(9, terrain, 50), strict=True)
    before = trace_paths(terrain, stations[:5], Settings(), lats, lons)
    after = trace_paths(terrain, stations[1:], Settings(), lats, lons, threads=2)
    assert traced == [50] * 6
    assert (before[1:] == after[:4]).all()


@pytest.mark.parametrize(
    "arguments",
    [
        ([[1, np.nan], [1, 1]], 0, 0, 1),
        ([[1, 2]], 0, 0, 1),
        (np.full((2, 2), 1e4), 0, 0, 1),
        (np.ones((9, 9)), 88, 0, 1),
    ],
)
def test_heights_that_cannot_be_are_refused(arguments):
    with pytest.raises(InputError) as caught:
        Terrain(*arguments)
    assert caught.value.field == "terrain"
