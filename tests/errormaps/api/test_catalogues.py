"""Catalogues through the API. They also stand for terrains in the tests of what all uploads share."""

import io
from datetime import timedelta

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from errormaps.models import Chunk, Job, Upload
from errormaps.store import chunks
from errormaps.work import uploads
from locator import Catalogue, Scenario, evaluate
from locator.inputs.catalogue import CONTENTS

LATS, LONS = np.random.default_rng(0).normal((39.5, 117), 1, (2000, 2)).round(4).T
CSV = "time,lat,lon,cloud\n" + "".join(
    f"2024-07-{1 + n % 2:02},{lat},{lon},{int(n % 5 == 0)}\n"
    for n, (lat, lon) in enumerate(zip(LATS, LONS, strict=True))
)
BOX = {"type": "Polygon", "coordinates": [[[114, 37], [119, 37], [119, 42], [114, 42], [114, 37]]]}


@pytest.fixture
def upload(api):
    def post(text=CSV, status=201, **fields):
        form = {"file": SimpleUploadedFile("strokes.csv", text.encode()), **fields}
        reply = api.post("/api/v1/catalogues/", form, format="multipart")
        assert reply.status_code == status, reply.content
        return reply.json() if status == 201 else reply

    return post


def test_an_upload_is_described_listed_renamed_and_kept_from_strangers(api, upload):
    stored = upload(CSV + "2024-07-01,95,116,0\n", end="2024-07-01", cloud_pulses="drop", datum="")
    name = "strokes.csv (no cloud pulses, … – 2024-07-01)"
    assert (stored["count"], stored["name"], stored["period"]) == (800, name, ["2024-07-01"] * 2)
    assert [(problem["row"], problem["code"]) for problem in stored["problems"]] == [(2002, "out_of_range")]
    assert [stored["reading"][name] for name in ("bad_rows", "outside_dates", "other_kind")] == [1, 1000, 200]
    assert LATS.min() <= stored["bounds"]["south"] < stored["bounds"]["north"] <= LATS.max()

    url, stranger = f"/api/v1/catalogues/{stored['id']}/", Client()
    assert api.patch(url, {"name": "七月"}).json()["name"] == "七月"
    (listed,) = api.get("/api/v1/catalogues/").json()["results"]
    assert (listed["name"], listed["count"], "problems" in listed) == ("七月", 800, False)
    assert stranger.get("/api/v1/catalogues/").json()["count"] == 0
    assert stranger.get(url).json()["owned"] is False
    assert stranger.delete(url).status_code == 403
    assert stranger.delete(url, headers={"X-Edit-Token": stored["edit_token"]}).status_code == 204
    assert not Upload.objects.exists()
    assert not Chunk.objects.exists()


def test_evaluations_previews_comparisons_and_studies_give_the_librarys_share(api, worker, upload, finish, layout):
    id = upload()["id"]
    body = layout | {"catalogue": id, "districts": [{"name": "A", "geometry": BOX}], "method": "bound"}
    scenario = Scenario.from_dict(body, lambda *_: Catalogue(LATS, LONS))
    expected = evaluate(
        scenario.network, scenario.grid, scenario.settings, region=scenario.region, catalogue=scenario.catalogue
    )
    share, done = expected.coverage(1).stroke_fraction, finish(body)
    assert 0 < share < 1
    assert done["settings"]["catalogue"] == id
    for figures in (done["result"], done["result"]["districts"][0], api.post("/api/v1/preview/", body).json()):
        assert (figures["coverage"][0]["stroke_fraction"], figures["stroke_count"]) == (share, expected.strokes.total)

    others = [finish(body | change)["id"] for change in ({"timing_error_us": 2}, {"catalogue": None})]
    comparison = api.post("/api/v1/comparisons/", {"evaluations": [done["id"], *others]}).json()
    _, worse, without = comparison["table"][0]["rows"]
    assert worse["difference"]["stroke_fraction"] == worse["stroke_fraction"] - share < 0
    assert without["stroke_fraction"] is None
    assert "catalogue" in [found["field"] for found in comparison["mismatches"]]

    stations = body.pop("stations")
    asked = {"kind": "optimise", "stations": stations, "add": 1, "settings": body, "objective": "strokes"}
    sites = [{"lat": 39.5, "lon": 118.8}, {"lat": 38, "lon": 113.5}]
    study = api.get(api.post("/api/v1/studies/", asked | {"candidates": sites})["Location"] + "?wait=20").json()
    assert (study["request"]["objective"], study["request"]["settings"]["catalogue"]) == ("strokes", id)
    assert study["result"]["steps"][0]["coverage"][0]["stroke_fraction"] == share
    assert study["result"]["sites"][0]["candidate"] == 0
    assert f"Least covered, by strokes: A ({share:.1%})." in study["shown"]["conclusion"][0]["text"]
    assert api.get(f"/api/v1/evaluations/{study['result']['evaluation']}/").json()["settings"]["catalogue"] == id


def test_a_deleted_upload_serves_the_work_that_uses_it_and_goes_with_the_last(
    api, worker, upload, finish, layout, refusal
):
    id = upload()["id"]
    url, first, second = f"/api/v1/catalogues/{id}/", *(finish(layout | {"catalogue": id})["id"] for _ in range(2))
    comparison = api.post("/api/v1/comparisons/", {"evaluations": [first, second]})["Location"]
    assert api.delete(url).status_code == 204
    assert api.get(url).status_code == 404
    assert refusal(api.post("/api/v1/preview/", layout | {"catalogue": id})) == ("catalogue", "not_found")

    for cache in (uploads._opened["catalogue"], *uploads.holders):
        cache.clear()
    assert api.get(f"/api/v1/evaluations/{first}/contours.geojson").status_code == 200
    for evaluation in (first, second):
        api.delete(f"/api/v1/evaluations/{evaluation}/")
    assert api.get(url + "density/").json()["count"] == 2000
    api.delete(comparison)
    assert api.get(url + "density/").status_code == 404
    assert not Chunk.objects.exists()


def test_an_id_that_names_no_such_upload_is_refused_by_its_field(api, upload, layout, refusal):
    for field, id in (("catalogue", "0" * 32), ("catalogue", "strokes.csv"), ("terrain", upload()["id"])):
        assert refusal(api.post("/api/v1/evaluations/", layout | {field: id})) == (field, "not_found")
    study = {"kind": "outage", "stations": layout["stations"], "settings": {"catalogue": "0" * 32}}
    assert refusal(api.post("/api/v1/studies/", study)) == ("settings.catalogue", "not_found")
    assert not Job.objects.exists()


def test_only_the_routes_for_uploads_take_large_bodies(api, upload, settings, refusal):
    settings.TOAWEB_MAX_BODY_BYTES, long = 1000, CSV + "\n" * 70_000
    assert upload(long)["count"] == 2000
    form = {"file": SimpleUploadedFile("a.csv", long.encode())}
    assert refusal(api.post("/api/v1/imports/", form, format="multipart")) == (None, "too_large")
    settings.TOAWEB_MAX_UPLOAD_BYTES = 1000
    assert refusal(upload(long, 400)) == (None, "too_large")


def test_a_refused_upload_names_the_cause_and_stores_nothing(api, upload, refusal):
    assert refusal(api.post("/api/v1/catalogues/", {"name": "A"}, format="multipart")) == ("file", "required")
    assert refusal(upload(CSV, 400, start="July")) == ("start", "invalid")
    assert refusal(upload(CSV, 400, strat="2024-07-01")) == ("strat", "unknown_field")
    asked = upload("10.5,50.25\n11.75,51.5\n", 400).json()["errors"][0]
    assert [choice["value"] for choice in asked["choices"]] == ["lat_lon", "lon_lat"]
    assert not Upload.objects.exists()


def test_the_density_adds_up_to_the_strokes_in_view(api, upload):
    url = f"/api/v1/catalogues/{upload()['id']}/density/"
    for query in ("", "?south=39&north=40&west=116&east=118"):
        density = api.get(url + query).json()
        grid, step = density["grid"], density["grid"]["step_deg"]
        rows = np.array(density["cells"]) // density["columns"]
        areas_km2 = (111.2 * step) ** 2 * np.cos(np.radians(grid["south"] + rows * step))
        inside = (abs(LATS - (grid["south"] + grid["north"]) / 2) < (grid["north"] - grid["south"] + step) / 2) & (
            abs(LONS - (grid["west"] + grid["east"]) / 2) < (grid["east"] - grid["west"] + step) / 2
        )
        assert areas_km2 @ density["strokes_per_km2"] == pytest.approx(inside.sum(), rel=0.01)


def test_uploads_are_backed_up_and_pruned_unless_newer_work_uses_them(api, upload, submit, tmp_path, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 600)
    used, _unused = upload()["id"], upload()["id"]
    job, printed = submit(catalogue=used)["id"], io.StringIO()
    api.post(f"/api/v1/evaluations/{job}/cancel/")
    call_command("backup", tmp_path / "backup.gz", stdout=printed)
    call_command("flush", interactive=False)
    call_command("restore", tmp_path / "backup.gz", stdout=printed)
    assert (chunks.read(Upload.objects.get(pk=used))["points"] / 1e7 == np.column_stack([LONS, LATS])).all()

    long_ago = timezone.now() - timedelta(days=31)
    Upload.objects.update(created=long_ago)
    call_command("prune", "--days", "30", stdout=printed)
    assert list(Upload.objects.values_list("pk", "deleted")) == [(used, False)]
    Job.objects.update(created=long_ago)
    call_command("prune", "--days", "30", "--dry-run", stdout=printed)
    assert "Would delete catalogues: 1" in printed.getvalue()
    call_command("prune", "--days", "30", stdout=printed)
    assert not Chunk.objects.exists()


def test_all_that_was_read_is_stored_and_evaluations_load_positions_alone(upload):
    rows = ["2024-07-01 08:00:01.5,39.5,116.5,-12.5,0.4,42.0 A", "2024-07-01 08:00:00,38.5,117.5,30,,a 042 7"]
    stored = upload("\n".join(["time,lat,lon,current,semi-major,sensors", *rows]))
    assert (stored["holds"], stored["sensors"]) == (list(CONTENTS), ["42", "A", "7"])
    assert stored["reading"]["first_strokes"][0]["time"] == "2024-07-01T08:00:01.5"
    whole = uploads.load_whole_catalogue(stored["id"])
    assert (whole.currents_ka.tolist(), whole.reported().tolist()) == ([30, -12.5], [[1, 1, 1], [1, 1, 0]])
    assert whole.times[1] == np.datetime64("2024-07-01T08:00:01.5")
    assert uploads.load("catalogue", stored["id"]).holds == ()


def test_a_filter_stays_in_the_name_and_in_what_results_say(upload, finish, layout):
    stored = upload(cloud_pulses="only")
    assert (stored["name"], stored["filters"]) == ("strokes.csv (cloud pulses only)", {"cloud_pulses": "only"})
    assert "cloud pulses alone" in str(finish(layout | {"catalogue": stored["id"], "method": "bound"})["shown"])
