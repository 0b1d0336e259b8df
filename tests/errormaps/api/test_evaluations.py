import pytest

from errormaps.models import Block, Job
from locator import ENGINE_VERSION, Scenario, evaluate

URL = "/api/v1/evaluations/"


def test_submitting_answers_with_the_queued_job_and_its_address(api, layout):
    reply = api.post(URL, layout | {"name": " 河北 <b>B</b> "})
    job = reply.json()
    assert reply.status_code == 201
    assert reply["Location"] == f"http://testserver{URL}{job['id']}/"
    assert job["share_url"] == f"http://testserver/e/{job['id']}/"
    assert (job["name"], job["status"], job["progress"], job["result"]) == ("河北 <b>B</b>", "queued", 0, None)
    assert "edit_token" not in api.get(reply["Location"]).json()


def test_the_result_is_the_librarys(finish, layout):
    job = finish(layout)
    scenario = Scenario.from_dict(layout)
    summary = evaluate(scenario.network, scenario.grid, scenario.settings).summary()
    assert (job["status"], job["progress"], job["error"], job["engine_version"]) == ("done", 1, None, ENGINE_VERSION)
    assert job["result"]["coverage"] == summary["coverage"]
    assert job["result"]["error_km"] == summary["error_km"]
    assert job["result"]["compute_seconds"] > 0


def test_stations_alone_give_the_papers_radius_and_resolved_settings(finish, layout):
    job = finish({"stations": [{"lat": one["lat"], "lon": one["lon"]} for one in layout["stations"]]})
    assert job["result"]["coverage"][0]["equivalent_radius_km"] == pytest.approx(154.36, rel=0.025)
    assert job["stations"][4]["name"] == "S5"
    assert (job["settings"]["trials"], job["settings"]["min_stations"]) == (1000, None)
    assert job["settings"]["grid"]["step_deg"] > 0


def test_stations_and_settings_can_be_posted_again(finish, layout):
    region = {"type": "Polygon", "coordinates": [[[115, 38], [119, 38], [119, 40], [115, 40], [115, 38]]]}
    layout["stations"][0] |= {"range_km": 500, "timing_error_us": None}
    first = finish(layout | {"method": "bound", "detection": {}, "region": region, "bearing_error_deg": 1})
    again = finish({"stations": first["stations"], **first["settings"]})
    assert again["settings"] == first["settings"]
    assert again["result"]["coverage"] == first["result"]["coverage"]
    assert 0 < again["result"]["coverage"][0]["region_fraction"] < 1


def test_a_map_with_no_value_anywhere_has_nulls(finish, layout):
    result = finish(layout | {"range_km": 5})["result"]
    assert result["error_km"] == {"min": None, "median": None, "max": None}
    assert "nothing_located" in [warning["code"] for warning in result["warnings"]]


def test_a_stored_warning_is_worded_in_each_readers_language(api, finish, layout):
    job = finish(layout)
    english = job["result"]["warnings"][0]
    chinese = api.get(f"{URL}{job['id']}/?lang=zh-hans").json()["result"]["warnings"][0]
    assert english["code"] == chinese["code"] == "clipped"
    assert "网格" in chinese["message"]
    assert english["details"]["grid"]["south"] < layout["grid"]["south"]


def test_the_list_is_the_callers_own_newest_first_in_pages(api, stranger, submit):
    ids = [submit(name=name)["id"] for name in "abc"]
    first = api.get(f"{URL}?page_size=2").json()
    second = api.get(first["next"]).json()
    assert [job["id"] for job in first["results"] + second["results"]] == ids[::-1]
    assert (first["count"], first["previous"], second["next"]) == (3, None, None)
    assert api.get(f"{URL}?page=9").json()["results"] == []
    assert stranger.get(URL).json()["count"] == 0


def test_only_the_name_can_be_changed(api, submit, refusal):
    url = f"{URL}{submit()['id']}/"
    assert api.patch(url, {"name": "Plan B"}).json()["name"] == "Plan B"
    assert api.patch(url, {}).json()["name"] == "Plan B"
    assert refusal(api.patch(url, {"trials": 5})) == ("trials", "unknown_field")
    assert refusal(api.patch(url, {"name": "x" * 201})) == ("name", "max_length")


def test_deleting_removes_the_rasters_too(api, finish, layout, refusal):
    url = f"{URL}{finish(layout)['id']}/"
    assert api.get(f"{url}contours.geojson").status_code == 200
    assert api.delete(url).status_code == 204
    for gone in ("", "contours.geojson", "point/?lat=39&lon=116"):
        assert refusal(api.get(url + gone), 404) == (None, "not_found")
    assert not Job.objects.exists()
    assert not Block.objects.exists()


def test_cancelling_ends_a_waiting_job(api, submit, refusal):
    url = f"{URL}{submit()['id']}/"
    assert refusal(api.get(f"{url}contours.geojson"), 409) == (None, "not_done")
    assert api.post(f"{url}cancel/").json()["status"] == "cancelled"
    assert refusal(api.get(f"{url}contours.geojson"), 409) == (None, "no_result")


def test_cancelling_leaves_a_finished_job_as_it_is(api, finish, layout):
    job = finish(layout)
    after = api.post(f"{URL}{job['id']}/cancel/").json()
    assert (after["status"], after["result"]) == ("done", job["result"])


def test_the_list_has_enough_to_tell_evaluations_apart(api, finish, layout):
    done = finish(layout | {"method": "bound"})
    [listed] = api.get(URL).json()["results"]
    assert (listed["station_count"], listed["method"], listed["coverage"]) == (5, "bound", done["result"]["coverage"])
