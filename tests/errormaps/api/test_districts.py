import pytest


def district(name, west, east):
    ring = [[west, 38], [east, 38], [east, 40], [west, 40], [west, 38]]
    return {"name": name, "geometry": {"type": "Polygon", "coordinates": [ring]}}


TWO = [district("西区", 112.6, 116), district("=east", 116, 117)]


def test_districts_have_figures_in_order_and_their_union_is_the_region(finish, layout):
    done = finish(layout | {"districts": TWO})
    west, east = done["result"]["districts"]
    assert (
        (west["name"], east["name"]) == ("西区", "=east") == tuple(one["name"] for one in done["settings"]["districts"])
    )
    assert west["coverage"][0]["region_fraction"] < east["coverage"][0]["region_fraction"]
    assert done["result"]["region"]["area_km2"] == pytest.approx(west["area_km2"] + east["area_km2"])


def test_a_study_keeps_them_and_its_evaluation_has_the_same_figures(api, finish, layout):
    settings = {"method": "bound", "districts": TWO}
    plain = finish(settings | {"stations": layout["stations"]})
    study = finish({"kind": "outage", "stations": layout["stations"], "settings": settings}, "studies")
    intact = api.get(f"/api/v1/evaluations/{study['result']['evaluation']}/").json()
    assert study["request"]["settings"]["districts"] == plain["settings"]["districts"]
    assert intact["result"]["districts"] == plain["result"]["districts"]


@pytest.mark.parametrize(
    ("districts", "error"),
    [
        ([TWO[0], {"name": "x", "geometry": {"type": "Point"}}], ("districts.1.geometry", "invalid")),
        ([{"geometry": TWO[0]["geometry"]}], ("districts.0.name", "required")),
        (TWO * 251, ("districts", "limit")),
    ],
)
def test_bad_districts_are_named(api, layout, refusal, districts, error):
    assert refusal(api.post("/api/v1/evaluations/", layout | {"districts": districts})) == error
