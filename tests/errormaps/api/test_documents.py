"""The documents and tables of studies and comparisons, against the API's own figures."""

import csv
import io

import docx
import pypdfium2
import pytest
import shapely

from errormaps.models import Study
from tests.errormaps.formats.writers.layouts import docx_text, pdf_text

HALVES = {"=West": (113.5, 37, 116, 41), "东区": (116, 37, 119, 41)}
DISTRICTS = [{"name": name, "geometry": shapely.geometry.mapping(shapely.box(*box))} for name, box in HALVES.items()]
CANDIDATES = [{"name": f"Site{n}", "lat": 37.4 + 1.6 * (n // 2), "lon": 113.7 + 5 * (n % 2)} for n in range(6)]


@pytest.fixture
def outage(layout):
    # Mirrored stations would be equally critical.
    layout["stations"][1] |= {"lat": 40.1, "lon": 114.6}
    layout["stations"][3]["lat"] = 37.9
    settings = {"method": "bound", "thresholds_km": [0.5], "districts": DISTRICTS, "grid": layout["grid"]}
    return {"kind": "outage", "stations": layout["stations"], "settings": settings}


@pytest.fixture
def optimise(outage):
    return outage | {"kind": "optimise", "add": 2, "candidates": CANDIDATES}


@pytest.fixture
def fetch(api):
    def get(work, name, kind="studies", **query):
        reply = api.get(f"/api/v1/{kind}/{work['id']}/{name}", query)
        assert reply.status_code == 200, reply.content
        return reply.getvalue()

    return get


def share(covering):
    return round(100 * covering["coverage"][0]["region_fraction"], 1)


def changed(before, after):
    return f"{share(after)}% ({share(after) - share(before):+.1f} points)".replace("-", "−")


def rows_of(data):
    return list(csv.DictReader(data.decode("utf-8-sig").splitlines()))


def test_page_one_answers_the_directors_three_questions(api, finish, fetch, optimise):
    study = finish(optimise, "studies")
    result, data = study["result"], fetch(study, "report.pdf")
    with pypdfium2.PdfDocument(data) as document:
        page_one = " ".join(document[0].get_textpage().get_text_bounded().split())
        assert [one.type for one in document[0].get_objects()].count(pypdfium2.raw.FPDF_PAGEOBJ_IMAGE) == 1
    (today, first, last), (one, two) = result["steps"], result["sites"]
    gains = [f"+{share(after) - share(before):.1f} points" for before, after in ((today, first), (first, last))]
    worst, later = (result["critical"][when][0] for when in ("before", "after"))
    word = fetch(study, "report.docx")
    for text in (page_one, docx_text(word)):
        assert f"the share of the region with a mean location error under 500 m is {share(today)}%" in text
        assert f"{one['name']} ({gains[0]}), {two['name']} ({gains[1]})" in text
        assert f"the figure is {changed(today, last)}" in text
        assert f"today is that of {worst['station']['name']}, which leaves {changed(today, worst)}" in text
        assert f"that of {later['station']['name']}, which leaves {changed(last, later)}" in text
        assert "Method: Cramér-Rao bound · Timing error: 1 µs" in text
    for text in (pdf_text(data), docx_text(word)):
        assert f"{result['served_km2']:,.0f}" in text
        # That would count ground outside the region.
        assert f"{result['coverage'][0]['area_km2']:,.0f}" not in text

    maps = [api.get(f"/api/v1/evaluations/{result[key]}/").json() for key in ("before_evaluation", "evaluation")]
    for before, after in zip(*(one["result"]["districts"] for one in maps), strict=True):
        row = f"{before['name']} {before['area_km2']:,.0f} {share(before)}% {share(after)}%"
        assert row in pdf_text(data)
        assert row in docx_text(word)
    headings = [one.text for one in docx.Document(io.BytesIO(word)).paragraphs if one.style.name == "Heading 1"]
    wanted = ["The plan in detail", "Districts", "The most critical stations", "Assumptions and limits"]
    assert [heading for heading in headings if heading in wanted] == wanted

    table = rows_of(fetch(study, "results.csv", worded=True, lang="zh-hans"))
    assert [float(row["区域覆盖率 (%)"]) for row in table] == [share(step) for step in result["steps"]]
    assert table[-1]["覆盖面积 (km²)"] == f"{result['served_km2']:.0f}"
    districts = rows_of(fetch(study, "districts.csv"))
    assert [(row["layout"], row["name"]) for row in districts[:2]] == [("Today", "'=West"), ("Today", "东区")]


def test_a_study_without_its_ranking_or_its_evaluations_still_gives_a_document(finish, fetch, optimise):
    study = finish(optimise, "studies")
    stored = Study.objects.get(pk=study["id"])
    del stored.result["critical"]
    stored.result["before_evaluation"] = "0" * 32
    stored.save()
    text = docx_text(fetch(study, "report.docx"))
    assert "This study did not rank the stations." in text
    assert changed(study["result"]["steps"][0], study["result"]["steps"][-1]) in text


def test_a_new_network_without_a_region_is_reported_by_area(finish, fetch, layout):
    body = {"kind": "optimise", "add": 4, "candidates": layout["stations"], "settings": {"method": "bound"}}
    study = finish(body | {"settings": body["settings"] | {"grid": layout["grid"]}}, "studies")
    text = docx_text(fetch(study, "report.docx"))
    assert "There are no stations today." in text
    assert f"the figure is {study['result']['served_km2']:,.0f} km²" in text


def test_an_outage_document_gives_losses_in_points_and_in_chinese(finish, fetch, outage):
    study = finish(outage, "studies")
    result, worst = study["result"], study["result"]["rows"][0]
    text = pdf_text(fetch(study, "report.pdf", lang="zh-hans")).replace(" ", "")
    loss = f"{share(result) - share(worst):.1f}"
    assert f"“{worst['station']['name']}”，该站停站后降至{share(worst)}%（−{loss}个百分点）" in text
    assert f"则为{share(result['worst_case'])}%" in text
    assert "□" not in text
    table = rows_of(fetch(study, "results.csv", worded=True))
    assert table[1]["Share of the region: change (percentage points)"] == f"-{loss}"


def test_stations_that_are_equally_critical_are_all_named(finish, fetch, outage):
    study = finish(outage | {"stations": outage["stations"][:4]}, "studies")
    assert "is that of any one of S1, S2, S3, S4, which leaves 0.0%" in docx_text(fetch(study, "report.docx"))


def test_a_baseline_document_names_the_best_size(finish, fetch):
    body = {"kind": "baseline", "baselines_km": [100, 50], "settings": {"method": "bound", "thresholds_km": [1]}}
    study = finish(body, "studies")
    area_km2 = study["result"]["rows"][0]["coverage"][0]["area_km2"]
    assert f"is largest at 100 km: {area_km2:,.0f} km²" in docx_text(fetch(study, "report.docx"))
    assert rows_of(fetch(study, "districts.csv")) == []


def test_a_comparison_says_of_which_layout_each_assumption_is_true(api, finish, fetch, outage):
    body = {"stations": outage["stations"], **outage["settings"]}
    layouts = [finish(body), finish(body | {"conductivity_s_per_m": 0.003, "timing_error_us": 1.5})]
    comparison = api.post("/api/v1/comparisons/", {"evaluations": [one["id"] for one in layouts]}).json()
    text, (first, second) = docx_text(fetch(comparison, "report.docx", "comparisons")), layouts
    assert f"With B it is {changed(first['result'], second['result'])}" in text
    assert "A: Terrain, ground conductivity and the height of the source are not modelled" in text
    assert "B: The ground has one conductivity everywhere." in text
    west = [one["result"]["districts"][0] for one in layouts]
    assert f"=West {west[0]['area_km2']:,.0f} {share(west[0])}% {share(west[1])}%" in text

    plain = rows_of(fetch(first, "districts.csv", "evaluations"))
    worded = rows_of(fetch(first, "districts.csv", "evaluations", worded=True, lang="zh-hans"))
    assert float(plain[0]["region_fraction_0.5_km"]) == west[0]["coverage"][0]["region_fraction"]
    assert (worded[0]["分区"], float(worded[0]["误差小于 500 m 占比 (%)"])) == ("'=West", share(west[0]))


@pytest.mark.parametrize("lang", ["en", "zh-hans"])
def test_a_worded_station_file_imports_as_the_same_stations(api, finish, fetch, layout, lang):
    layout["stations"][0] |= {"name": "=007 ", "timing_error_us": 0.25, "time_offset_us": -1.5, "altitude_m": 0}
    job = finish(layout | {"method": "bound"})
    data = fetch(job, "stations.csv", "evaluations", worded=True, lang=lang)
    assert data.decode("utf-8-sig").startswith({"en": "Name,Latitude (°),", "zh-hans": "名称,纬度 (°),"}[lang])
    assert fetch(job, "stations.csv", "evaluations", lang=lang).decode("utf-8-sig").startswith("name,lat,lon,")
    upload = io.BytesIO(data)
    upload.name = "stations.csv"
    assert api.post("/api/v1/imports/", {"file": upload}, format="multipart").json()["stations"] == job["stations"]
    cells = rows_of(fetch(job, "grid.csv", "evaluations", worded=True, lang="zh-hans"))
    assert len(cells[0]["平均定位误差 (km)"].replace(".", "").strip("0")) <= 4
