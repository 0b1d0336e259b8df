"""The audit study through the API."""

import csv
import io
import json

import numpy as np
import pytest
import rasterio
import shapely
from django.core.files.uploadedfile import SimpleUploadedFile

from benchmarks.networks import Truth, as_merlin_csv, province, record
from errormaps.models import Upload
from locator.inputs.scenario import station_to_dict
from tests.errormaps.formats.writers.layouts import docx_text, pdf_text

NETWORK = province(6)
STATIONS = list(map(station_to_dict, NETWORK))
STROKES = record(NETWORK, Truth(down={1: (2, 3)}), 2500)
CSV = as_merlin_csv(STROKES)
DISTRICTS = [
    {"name": name, "geometry": shapely.box(west, 28.5, west + 1.5, 30.5).__geo_interface__}
    for name, west in (("West", 109.7), ("=East", 111.2))
]


@pytest.fixture
def upload(api):
    def post(text=CSV):
        form = {"file": SimpleUploadedFile("strokes.csv", text.encode())}
        return api.post("/api/v1/catalogues/", form, format="multipart").json()["id"]

    return post


@pytest.fixture
def fetch(api):
    def get(study, name, **headers):
        reply = api.get(f"/api/v1/studies/{study['id']}/{name}", headers=headers)
        assert reply.status_code == 200
        return reply.getvalue()

    return get


def rows_of(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def test_an_audit_gives_a_plan_whose_results_name_it_and_allow_for_missed_strokes(api, finish, upload, fetch):
    grid = {"south": 28, "north": 31, "west": 109, "east": 113.5, "step_deg": 0.1}
    settings = {"catalogue": upload(), "method": "bound", "districts": DISTRICTS, "grid": grid}
    study = finish({"kind": "audit", "stations": STATIONS, "settings": settings}, "studies")
    result = study["result"]
    assert result["fitted"]["detection"]["threshold_ka"] == pytest.approx(9, rel=0.1)
    assert (result["stations"][0]["name"], result["stations"][0]["findings"]) == ("S2", ["was_down"])
    assert [row["key"] for row in result["checks"]["by_district"]] == ["West", "=East"]
    compared = api.get(f"/api/v1/comparisons/{result['comparison']}/").json()["evaluations"]
    assert [one["id"] for one in compared] == [result["before_evaluation"], result["evaluation"]]
    assert [one["settings"]["fitted_by"] for one in compared] == [None, study["id"]]

    again = finish(result["fitted"])
    coverage = again["result"]["coverage"][0]
    assert again["result"]["coverage"] == result["coverage"]
    assert 0 < coverage["corrected_stroke_fraction"] < coverage["stroke_fraction"]
    shown = json.dumps(again["shown"], ensure_ascii=False)
    assert f"fitted to strokes.csv by audit {study['id']}" in shown
    assert "for 5 strokes at most" in shown
    outage = {"kind": "outage", "stations": again["stations"], "settings": again["settings"]}
    assert finish(outage, "studies")["request"]["settings"]["missed_strokes"] == result["fitted"]["missed_strokes"]

    conclusion = [part["text"] for part in study["shown"]["conclusion"]]
    assert [text.split()[0] for text in conclusion] == ["Measured:", "Fitted:", "Checked", "Stations", "Modelled"]
    document = "".join(docx_text(fetch(study, "report.docx")).split())
    assert all("".join(text.split()) in document for text in conclusion)
    assert rows_of(fetch(study, "results.csv"))[0]["outages"].startswith("2024-06-03")
    assert {row["by"] for row in rows_of(fetch(study, "checks.csv"))} == {"distance", "current", "district"}
    sources = json.loads(fetch(study, "checks.geojson"))["layers"][0]["sources"]
    assert [source["label"] for source in sources] == ["Measured", "Fitted", "Assumed"]


def test_without_stations_what_was_measured_exports_as_layers_and_a_document(api, finish, upload, fetch):
    study = finish({"kind": "audit", "settings": {"catalogue": upload(), "districts": DISTRICTS}}, "studies")
    assert [study["result"][name] for name in ("fitted", "checks", "evaluation", "comparison")] == [None] * 4
    inside = shapely.intersects_xy(shapely.geometry.shape(DISTRICTS[0]["geometry"]), STROKES["lons"], STROKES["lats"])
    _, west, east = rows_of(fetch(study, "measured.csv"))
    assert (int(west["strokes"]), east["district"]) == (inside.sum(), "'=East")
    assert float(west["measured_sensors"]) == pytest.approx(STROKES["sensor_counts"][inside].mean(), rel=1e-3)
    cells = json.loads(fetch(study, "measured.geojson"))["features"]
    with rasterio.open(io.BytesIO(fetch(study, "measured.tif"))) as raster:
        band = raster.descriptions.index("median_current_ka") + 1
        sampled = raster.sample([shapely.geometry.shape(cell["geometry"]).centroid.coords[0] for cell in cells], band)
        assert np.ravel(list(sampled)) == pytest.approx(
            [cell["properties"]["measured_median_current_ka"] for cell in cells]
        )
    assert "二站定位" in "".join(pdf_text(fetch(study, "report.pdf", **{"Accept-Language": "zh-hans"})))
    assert api.get(f"/api/v1/studies/{study['id']}/checks.csv").status_code == 404


def test_a_catalogue_that_is_missing_or_lacks_columns_is_refused_at_once(api, upload):
    def refusal(catalogue):
        body = {"kind": "audit", "stations": STATIONS, "settings": {"catalogue": catalogue}}
        (error,) = api.post("/api/v1/studies/", body).json()["errors"]
        assert error["field"] == "settings.catalogue"
        return error

    assert refusal(None)["code"] == "required"
    assert "no column of sensors" in refusal(upload("lat,lon,current\n30.1,111.2,-12\n30.2,111.4,-30\n"))["message"]
    stored = Upload.objects.get(pk=upload())
    del stored.summary["holds"]
    stored.save()
    assert "earlier release stored has positions only" in refusal(stored.id)["message"]


def test_too_few_strokes_fail_the_study_with_the_reason(finish, upload):
    few = upload("\n".join(CSV.splitlines()[:51]))
    study = finish({"kind": "audit", "stations": STATIONS, "settings": {"catalogue": few}}, "studies")
    assert (study["status"], "This catalogue has 50" in study["error"]) == ("failed", True)
