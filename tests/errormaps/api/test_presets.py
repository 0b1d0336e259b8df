import pytest
from pyproj import Geod

URL = "/api/v1/presets/"


def km_between(first, second):
    return Geod(ellps="WGS84").inv(first["lon"], first["lat"], second["lon"], second["lat"])[2] / 1000


def test_every_layout_can_be_submitted_from_every_starting_point(api):
    presets = api.get(URL).json()
    assert len(presets["layouts"]) == 12
    for layout in presets["layouts"]:
        for settings in [layout["settings"], *(point["settings"] for point in presets["starting_points"])]:
            reply = api.post("/api/v1/evaluations/", {"stations": layout["stations"], **settings})
            assert reply.status_code == (400 if len(layout["stations"]) < (settings.get("min_stations") or 0) else 201)
    ids = {layout["id"] for layout in presets["layouts"]}
    assert all(set(figure["layouts"]) <= ids for figure in presets["figures"])


def test_the_form_is_told_this_services_limits(api, settings):
    settings.TOAWEB_MAX_TRIALS = 5000
    presets = api.get(URL).json()
    assert presets["limits"]["trials"] == presets["parameters"]["trials"]["maximum"] == 5000


def test_a_shape_has_the_baseline_asked_for(api):
    stations = api.get(f"{URL}shapes/square_centre/?lat=-17&lon=179.9&baseline_km=100").json()["stations"]
    assert len(stations) == 5
    assert km_between(stations[0], stations[1]) == pytest.approx(100, rel=1e-3)


def test_a_moved_layout_keeps_its_distances_and_drops_the_published_radii(api):
    home, moved = (api.get(f"{URL}layouts/rectangle5/{query}").json() for query in ("", "?lat=60&lon=10"))
    assert km_between(*moved["stations"][1:3]) == pytest.approx(km_between(*home["stations"][1:3]), rel=1e-4)
    assert moved["settings"]["grid"]["south"] < 60 < moved["settings"]["grid"]["north"]
    assert (len(home["published"]), moved["published"]) == (2, [])


def test_bad_presets_are_refused(api, refusal):
    assert refusal(api.get(f"{URL}shapes/blob/"), 404) == refusal(api.get(f"{URL}layouts/blob/"), 404)
    assert refusal(api.get(f"{URL}shapes/square/")) == ("baseline_km", "required")
    assert refusal(api.get(f"{URL}layouts/rectangle5/?lat=116&lon=39")) == ("lat", "swapped")
