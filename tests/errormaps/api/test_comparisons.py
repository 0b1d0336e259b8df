import pytest

from errormaps.models import Block, Job

URL = "/api/v1/comparisons/"


@pytest.fixture
def compare(api):
    def post(*jobs, client=api):
        reply = client.post(URL, {"evaluations": [job["id"] for job in jobs]})
        assert reply.status_code == 201, reply.content
        return reply.json()

    return post


def test_the_table_has_every_threshold_and_differences_from_the_first(finish, layout, compare):
    first = finish(layout)
    second = finish(layout | {"timing_error_us": 0.5, "thresholds_km": [2]})
    comparison = compare(first, second)
    assert comparison["status"] == "done"
    assert [part["threshold_km"] for part in comparison["table"]] == [1, 2, 5]
    base, other = comparison["table"][0]["rows"]
    alone = finish(layout | {"timing_error_us": 0.5})["result"]["coverage"][0]
    assert (base["evaluation"], base["difference"]) == (first["id"], None)
    assert other["area_km2"] == alone["area_km2"]
    assert other["difference"]["area_km2"] == alone["area_km2"] - first["result"]["coverage"][0]["area_km2"] > 0
    assert [found["field"] for found in comparison["mismatches"]] == ["timing_error_us", "thresholds_km"]


def test_a_comparison_follows_its_unfinished_evaluations(api, submit, compare, gate, refusal):
    comparison = compare(submit(), submit(thresholds_km=[5, 1]))
    url = f"{URL}{comparison['id']}/"
    assert (comparison["table"], comparison["mismatches"]) == ([], [])
    assert comparison["status"] in ("queued", "running")
    assert refusal(api.get(f"{url}difference.geojson"), 409) == (None, "not_done")
    gate.let_through()
    assert api.get(f"{url}?wait=20").json()["status"] == "done"


def test_common_settings_suit_every_layout_on_a_grid_that_holds_all(api, submit, layout, compare):
    east = [{"lat": one["lat"], "lon": one["lon"] + 63, "bearing_error_deg": 1} for one in layout["stations"][:2]]
    across = {"south": 30, "north": 41, "west": 175, "east": -175, "step_deg": 0.01}
    jobs = [submit(), submit(stations=east, method="bound", grid=across)]
    common = compare(*jobs)["common_settings"]
    grid = common["grid"]
    assert common["method"] == "bound"
    assert grid["south"] <= 30 < 42.5 <= grid["north"]
    assert (grid["west"], grid["east"]) == pytest.approx((112.5, -175), abs=grid["step_deg"])
    assert compare(*(submit(stations=job["stations"], **common) for job in jobs))["mismatches"] == []


def test_the_difference_map_is_other_minus_base(api, finish, layout, compare, refusal):
    url = f"{URL}{compare(finish(layout), finish(layout | {'timing_error_us': 3}))['id']}/difference.geojson"
    worse, better = (api.get(url, query).json()["features"] for query in ({}, {"base": 1, "other": 0}))
    assert all(band["properties"]["upper"] is None or band["properties"]["upper"] > 0 for band in worse)
    assert all(band["properties"]["lower"] is None or band["properties"]["lower"] < 0 for band in better)
    assert worse != better
    assert refusal(api.get(url, {"other": 2})) == ("other", "out_of_range")


def test_a_deleted_evaluation_stays_whole_until_its_last_comparison_goes(api, stranger, finish, layout, compare):
    kept, deleted = finish(layout), finish(layout | {"seed": 1})
    mine, theirs = compare(kept, deleted), compare(kept, deleted, client=stranger)
    assert api.delete(f"/api/v1/evaluations/{deleted['id']}/").status_code == 204
    assert api.get(f"/api/v1/evaluations/{deleted['id']}/").status_code == 404
    assert api.get("/api/v1/evaluations/").json()["count"] == 1
    assert api.delete(f"{URL}{mine['id']}/").status_code == 204

    url = f"{URL}{theirs['id']}/"
    after = stranger.get(url).json()
    assert [one["deleted"] for one in after["evaluations"]] == [False, True]
    assert after["table"] == theirs["table"]
    for part in ("evaluations/1/contours.geojson", "evaluations/1/point/?lat=39&lon=116", "difference.geojson"):
        assert stranger.get(url + part).status_code == 200
    assert stranger.get(f"{url}evaluations/2/contours.geojson").status_code == 404

    assert stranger.delete(url).status_code == 204
    assert set(Job.objects.values_list("pk", flat=True)) == set(Block.objects.values_list("job", flat=True))
    assert Job.objects.get().id == kept["id"]


def test_comparisons_are_listed_and_renamed_by_their_owner(api, stranger, submit, compare):
    first = submit()
    url = f"{URL}{compare(first, submit())['id']}/"
    assert stranger.patch(url, {"name": "Mine"}).status_code == 403
    assert api.patch(url, {"name": "A or B"}).status_code == 200
    api.post(f"/api/v1/evaluations/{first['id']}/cancel/")
    assert [(one["name"], one["status"]) for one in api.get(URL).json()["results"]] == [("A or B", "cancelled")]
    assert stranger.get(URL).json()["results"] == []


def test_bad_lists_are_refused(api, submit, refusal):
    id = submit()["id"]
    for ids, expected in [
        ([id], ("evaluations", "min_length")),
        ([id] * 5, ("evaluations", "limit")),
        ([id, id], ("evaluations.1", "duplicate")),
        ([id, "nothing"], ("evaluations.1", "not_found")),
        ([id, 7], ("evaluations.1", "invalid")),
    ]:
        assert refusal(api.post(URL, {"evaluations": ids})) == expected


def test_cancelling_stops_the_callers_own_evaluations_even_deleted_ones(api, stranger, submit, layout):
    ids = [submit()["id"], stranger.post("/api/v1/evaluations/", layout).json()["id"]]
    url = f"/api/v1/comparisons/{api.post('/api/v1/comparisons/', {'evaluations': ids}).json()['id']}/cancel/"
    api.delete(f"/api/v1/evaluations/{ids[0]}/")
    assert type(api)().post(url).status_code == 403
    assert [one["status"] for one in api.post(url).json()["evaluations"]] == ["cancelled", "queued"]
