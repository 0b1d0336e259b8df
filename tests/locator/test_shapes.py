import numpy as np
import pytest

from locator import InputError, Network
from locator.presets import PRESETS
from locator.shapes import SHAPES, place_shape
from tests.locator.layouts import GEOD


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("centre", [(39, 116), (-70, 179.9)])
def test_neighbours_are_a_baseline_apart_anywhere(shape, centre):
    network, sides = Network(place_shape(shape, *centre, baseline_km=120, rotation_deg=20)), SHAPES[shape].sides
    lats, lons = network.lats[:sides], network.lons[:sides]
    np.testing.assert_allclose(GEOD.inv(lons, lats, np.roll(lons, 1), np.roll(lats, 1))[2], 120_000, rtol=1e-4)
    assert GEOD.inv(*centre[::-1], lons[0], lats[0])[0] == pytest.approx(SHAPES[shape].azimuth_deg + 20, abs=1e-3)
    assert len(network) == SHAPES[shape].stations
    assert network.centre == pytest.approx(centre, abs=1e-3)


def test_a_polygon_takes_its_sides_and_a_radius():
    assert (
        Network(place_shape("polygon_centre", 39, 116, radius_km=100 * 2**0.5, sides=8)) == PRESETS["polygon9"].network
    )


@pytest.mark.parametrize(
    ("shape", "options", "field"),
    [("blob", {"baseline_km": 1}, "shape"), ("square", {}, "baseline_km"), ("star", {"radius_km": -1}, "radius_km")],
)
def test_a_bad_shape_is_refused(shape, options, field):
    with pytest.raises(InputError) as refusal:
        place_shape(shape, 39, 116, **options)
    assert refusal.value.field == field


def test_a_moved_preset_keeps_its_distances_but_not_the_published_radii():
    moved = PRESETS["triangle4"].moved_to(-30, 25)
    assert moved.network.radius_km == pytest.approx(PRESETS["triangle4"].network.radius_km, rel=1e-4)
    assert moved.published_km == {}
