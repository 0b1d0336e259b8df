import codecs
import csv

import pytest

from errormaps.models import Block, Comparison, Evaluation, Job, Study
from errormaps.studies import running
from errormaps.studies.bodies import read_body
from errormaps.studies.kinds import kind_of
from errormaps.studies.optimise import KIND
from errormaps.work import removal
from tests.checked_client import CheckedClient
from tests.servers import wait_until

URL = "/api/v1/studies/"
SQUARE = {"type": "Polygon", "coordinates": [[[114, 37], [118, 37], [118, 41], [114, 41], [114, 37]]]}
CANDIDATES = [{"lat": lat, "lon": lon} for lat in (37.3, 39.4, 40.8) for lon in (113.9, 116.3, 118.2)]


@pytest.fixture
def outage(layout):
    return {"kind": "outage", "stations": layout.pop("stations"), "settings": layout}


@pytest.fixture
def optimise(outage):
    settings = outage["settings"] | {"method": "bound"}
    return outage | {"kind": "optimise", "name": "Plan", "add": 2, "candidates": CANDIDATES, "settings": settings}


@pytest.fixture
def endless(optimise):
    """It would take minutes."""
    settings = {"method": "weighted", "trials": 20_000, "grid": optimise["settings"]["grid"] | {"step_deg": 0.05}}
    return optimise | {"settings": settings}


def test_a_baseline_study_needs_only_its_kind_and_can_be_sent_again(api):
    reply = api.post(URL, {"kind": "baseline"})
    study = reply.json()
    assert (reply.status_code, reply["Location"]) == (201, f"http://testserver{URL}{study['id']}/")
    assert (study["status"], study["result"]) == ("queued", None)
    assert study["share_url"].endswith(f"/s/{study['id']}/")
    assert study["request"]["baselines_km"] == [20, 50, 100, 150, 200, 250, 300]
    assert api.post(URL, study["request"]).json()["request"] == study["request"]


def test_a_baseline_study_gives_a_row_for_each_size(api, finish, outage, refusal):
    body = {"kind": "baseline", "shape": "square_centre", "centre": {"lat": 39, "lon": 116}, "baselines_km": [50, 100]}
    study = finish(body | {"settings": outage["settings"]}, "studies")
    radii_km = [row["coverage"][0]["equivalent_radius_km"] for row in study["result"]["rows"]]
    assert radii_km == pytest.approx([0.767 * 50, 0.767 * 100], rel=0.03)
    assert [warning["code"] for warning in study["result"]["warnings"]] == ["grid_ignored"]
    assert refusal(api.get(f"{URL}{study['id']}/contours.geojson"), 404) == (None, "no_map")


def test_an_outage_study_ranks_the_stations_and_serves_the_worst_case_map(api, finish, outage):
    study = finish(outage, "studies")
    result, stations, at = study["result"], outage["stations"], "point/?lat=39.5&lon=116.25&scatter=true"
    plain = [finish(outage["settings"] | {"stations": stations[:i] + stations[i + 1 :]}) for i in range(5)]
    assert result["rows"][0]["station"] == stations[0]
    assert [row["coverage"] for row in result["rows"]] == [
        plain[row["index"]]["result"]["coverage"] for row in result["rows"]
    ]
    assert api.get(f"/api/v1/evaluations/{result['evaluation']}/").json()["result"]["coverage"] == result["coverage"]
    errors_km = [api.get(f"/api/v1/evaluations/{one['id']}/{at}").json()["mean_error_km"] for one in plain]
    point = api.get(f"{URL}{study['id']}/{at}").json()
    assert (point["mean_error_km"], point["stations_in_range"], point["scatter"]) == (max(errors_km), 4, None)
    assert api.get(f"{URL}{study['id']}/contours.geojson?layer=rms_error_km").json()["features"]


def test_an_optimise_study_stores_before_and_after_as_a_comparison(api, finish, optimise):
    result = finish(optimise | {"threshold_km": 0.5, "excluded": []}, "studies")["result"]
    comparison = CheckedClient().get(f"/api/v1/comparisons/{result['comparison']}/").json()
    before, after = comparison["evaluations"]
    assert (before["id"], after["id"]) == (result["before_evaluation"], result["evaluation"])
    assert (comparison["mismatches"], after["name"]) == ([], "With this plan · Plan")
    assert after["stations"] == optimise["stations"] + [
        {"name": f"C{site['candidate'] + 1}", **CANDIDATES[site["candidate"]]} for site in result["sites"]
    ]
    again = finish({"stations": after["stations"], **after["settings"]})
    assert again["result"]["coverage"] == after["result"]["coverage"] == result["coverage"]
    gain_km2 = comparison["table"][0]["rows"][1]["difference"]["area_km2"]
    assert sum(site["gain_km2"] for site in result["sites"]) == pytest.approx(gain_km2)
    assert [step["added"] for step in result["steps"]] == [0, 1, 2]


def test_a_design_from_nothing_has_no_before_and_speaks_the_callers_language(api, finish, optimise):
    del optimise["stations"]
    api.credentials(HTTP_ACCEPT_LANGUAGE="zh-CN")
    result = finish(optimise | {"add": 5, "survive_outage": True, "candidates": CANDIDATES[:7]}, "studies")["result"]
    assert (result["before_evaluation"], result["comparison"]) == (None, None)
    assert result["steps"][-1]["worst_case"]["served_km2"] < result["served_km2"]
    assert api.get(f"/api/v1/evaluations/{result['evaluation']}/").json()["name"] == "方案实施后 · Plan"


def test_a_study_outlives_its_evaluations_and_takes_them_with_it(api, finish, optimise):
    study = finish(optimise, "studies")
    path = f"{URL}{study['id']}/"
    removal.delete(Evaluation.objects.get(pk=study["result"]["evaluation"]))
    assert api.get(path).json()["result"] == study["result"]
    assert api.get(f"{path}contours.geojson").json()["features"]
    assert api.get(f"{path}point/?lat=39&lon=116&scatter=true").json()["scatter"]["fixes"]
    assert api.get("/api/v1/evaluations/").json()["count"] == 0
    assert api.delete(path).status_code == 204
    assert [model.objects.count() for model in (Job, Comparison, Block)] == [0, 0, 0]


def test_only_the_owner_lists_renames_and_cancels(api, outage, endless, refusal):
    for body in (outage, endless):
        path = f"{URL}{api.post(URL, body).json()['id']}/"
    stranger = CheckedClient()
    assert [study["kind"] for study in api.get(URL).json()["results"]] == ["optimise", "outage"]
    assert stranger.get(URL).json()["count"] == 0
    assert refusal(stranger.post(f"{path}cancel/"), 403) == (None, "not_owner")
    assert refusal(stranger.get(f"{path}contours.geojson"), 409) == (None, "not_done")
    assert api.patch(path, {"name": "Renamed"}).json()["name"] == "Renamed"
    assert api.post(f"{path}cancel/").json()["status"] == "cancelled"


def test_a_long_study_reports_progress_lets_small_jobs_by_and_stops_when_cancelled(
    api, worker, finish, outage, endless
):
    path = f"{URL}{api.post(URL, endless).json()['id']}/"
    wait_until(lambda: api.get(path).json()["progress"] > 0)
    assert finish(outage, "studies")["status"] == "done"
    assert finish({"stations": outage["stations"], **outage["settings"]})["status"] == "done"
    assert api.get(path).json()["status"] == "running"
    api.post(f"{path}cancel/")
    wait_until(lambda: not worker.running, 60)


def test_a_crash_while_storing_leaves_one_set_of_children(finish, optimise, monkeypatch):
    create, calls = running.comparisons.create, []

    def crash_once(*arguments):
        create(*arguments)
        calls.append(arguments)
        if len(calls) == 1:
            raise MemoryError

    monkeypatch.setattr(running.comparisons, "create", crash_once)
    assert finish(optimise, "studies")["status"] == "done"
    assert (len(calls), Study.objects.count(), Evaluation.objects.count(), Comparison.objects.count()) == (2, 1, 2, 1)


def test_the_region_serves_as_the_allowed_area_and_exclusions_may_be_a_list(api, optimise):
    hole = {"type": "Polygon", "coordinates": [[[115, 38], [116, 38], [116, 39]]]}
    body = optimise | {"candidates": None, "settings": {"region": SQUARE}, "excluded": [hole, hole]}
    study = api.post(URL, body).json()["request"]
    assert (study["threshold_km"], study["excluded"]["type"], study["min_spacing_km"]) == (1, "Polygon", 0)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"kind": "optimize"}, ("kind", "invalid_choice")),
        ({"kind": ["outage"]}, ("kind", "invalid_choice")),
        ({"kind": "outage"}, ("add", "unknown_field")),
        ({"add": 10}, ("add", "too_few_candidates")),
        ({"add": 1e30}, ("add", "out_of_range")),
        ({"candidates": None}, ("candidates", "required")),
        ({"candidates": [{"lat": 116, "lon": 39}]}, ("candidates.0.lat", "swapped")),
        ({"candidates": CANDIDATES * 600}, ("candidates", "limit")),
        ({"allowed": {"type": "Point", "coordinates": [116, 39]}}, ("allowed", "invalid")),
        ({"excluded": "lakes"}, ("excluded", "invalid")),
        ({"candidates": None, "allowed": SQUARE, "excluded": SQUARE}, ("excluded", "no_room")),
        ({"min_spacing_km": 900}, ("candidates", "too_few_candidates")),
        ({"settings": {"stations": []}}, ("settings.stations", "unknown_field")),
        ({"settings": {"timing_error_us": 0}}, ("settings.timing_error_us", "out_of_range")),
        ({"settings": {"bearing_error_deg": 1}}, ("settings.bearing_error_deg", "needs_other_method")),
        ({"settings": {"region": {}}}, ("settings.region", "invalid")),
        ({"settings": {"trials": 200_000}}, ("settings.trials", "limit")),
        (
            {"settings": {"grid": {"south": 0, "north": 60, "west": 0, "east": 170, "step_deg": 0.01}}},
            ("settings.grid", "limit"),
        ),
    ],
)
def test_a_bad_request_is_refused_at_its_field(api, optimise, refusal, changes, expected):
    assert refusal(api.post(URL, optimise | changes)) == expected
    assert not Job.objects.exists()


def test_the_work_of_all_evaluations_is_limited_together(api, outage, settings):
    settings.TOAWEB_MAX_STUDY_WORK = 29 * 29 * 200 * 5 * 3
    (error,) = api.post(URL, outage).json()["errors"]
    assert (error["field"], error["code"]) == ("settings.trials", "limit")
    assert "2,523,000" in error["message"]


def test_an_optimise_study_ranks_the_stations_before_and_after_where_the_limit_allows(api, finish, optimise, settings):
    result = finish(optimise, "studies")["result"]
    for when, stations in ("before", optimise["stations"]), ("after", [*optimise["stations"], *result["sites"]]):
        places = [{field: one[field] for field in ("name", "lat", "lon")} for one in stations]
        outage = finish({"kind": "outage", "stations": places, "settings": optimise["settings"]}, "studies")
        assert result["critical"][when] == outage["result"]["rows"]
    settings.TOAWEB_MAX_STUDY_WORK = round(KIND.cost(read_body(KIND.read, optimise), optimise).work) + 1
    assert finish(optimise, "studies")["result"]["critical"] is None


def test_each_kind_gives_its_figures_as_csv(api, finish, outage, optimise):
    def table(body):
        study = finish(body, "studies")
        data = api.get(f"{URL}{study['id']}/results.csv").content
        assert data.startswith(codecs.BOM_UTF8)
        return study["result"], list(csv.DictReader(data.decode("utf-8-sig").splitlines()))

    outage["stations"][0]["name"] = "=保定"
    result, rows = table(outage)
    assert [(row["rank"], row["name"]) for row in rows[:2]] == [("0", ""), ("1", "'=保定")]
    assert [float(row["lost_km2"]) for row in rows[1:]] == [row["lost_km2"] for row in result["rows"]]

    result, rows = table(optimise | {"threshold_km": 0.5})
    assert [row["name"] for row in rows] == ["", *(site["name"] for site in result["sites"])]
    assert [float(row["served_km2"]) for row in rows] == [step["served_km2"] for step in result["steps"]]
    assert {row["threshold_km"] for row in rows} == {"0.5"}

    result, rows = table({"kind": "baseline", "baselines_km": [50, 100], "settings": {"trials": 32}})
    assert [(float(row["baseline_km"]), float(row["threshold_km"])) for row in rows] == [
        (50, 1),
        (50, 5),
        (100, 1),
        (100, 5),
    ]
    assert float(rows[2]["area_km2"]) == result["rows"][1]["coverage"][0]["area_km2"]


def test_a_stored_study_of_an_unknown_kind_is_not_taken_for_another():
    with pytest.raises(LookupError, match="'survey', which this release does not know"):
        kind_of(Study(request={"body": {"kind": "survey"}}))
