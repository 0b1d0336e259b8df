"""Budgets, targets and price lists through the API, and the proposal that they give."""

import csv
from decimal import Decimal

import pypdfium2
import pytest
import shapely
from django.core.files.uploadedfile import SimpleUploadedFile

from errormaps.models import Study
from tests.errormaps.formats.writers.layouts import docx_text, pdf_text

URL = "/api/v1/studies/"
HALVES = {"West": (114.5, 38, 116, 40), "East": (116, 38, 117.5, 40)}
DISTRICTS = [{"name": name, "geometry": shapely.box(*box).__geo_interface__} for name, box in HALVES.items()]
PLACES = [(38.1, 114.6), (39.9, 114.7), (38.2, 117.4), (39.8, 117.3)]
GRID = {"south": 38.05, "north": 39.95, "west": 114.55, "east": 117.45, "step_deg": 0.1}


@pytest.fixture
def asked():
    places = [(38.6, 115.4), (39.4, 115.5), (38.7, 116.5), (39.3, 116.6), (39, 116)]
    settings = {
        "method": "bound",
        "thresholds_km": [0.4],
        "districts": DISTRICTS,
        "grid": GRID,
        "region_name": "Jizhong",
        "key_places": [{"name": "Airport", "geometry": {"type": "Point", "coordinates": [116.1, 39.1]}}],
    }
    return {
        "kind": "optimise",
        "bureau": "Jizhong Weather Bureau",
        "stations": [{"lat": lat, "lon": lon} for lat, lon in places],
        "candidates": [
            {"name": f"Site{n}", "lat": lat, "lon": lon, "site_cost": 10.1 + n} for n, (lat, lon) in enumerate(PLACES)
        ],
        "models": [{"name": "Fine", "price": 7.2, "timing_error_us": 0.3}],
        "currency": "kEUR",
        "budget": [25, 25],
        "target": {"region_fraction": 0.8, "district_fraction": 0.7},
        "settings": settings,
    }


def download(api, study, name, **query):
    reply = api.get(f"{URL}{study['id']}/{name}", query)
    assert reply.status_code == 200, reply.content
    return reply.getvalue()


def test_a_plan_keeps_its_budget_adds_up_and_is_that_of_its_evaluation(api, finish, asked):
    study = finish(asked, "studies")
    result = study["result"]
    costs = [Decimal(str(action["cost"])) for action in result["actions"]]
    assert Decimal(str(result["cost"])) == sum(costs) <= 50
    assert sum(action["cost"] for action in result["actions"] if action["stage"] == 1) <= 25
    assert all(row["change"] for row in result["sensitivity"])
    after = api.get(f"/api/v1/evaluations/{result['evaluation']}/").json()
    assert after["stations"] == result["layout"]
    assert after["result"]["coverage"][0]["region_fraction"] == result["coverage"][0]["region_fraction"]
    assert finish(study["request"], "studies")["result"]["actions"] == result["actions"]
    rows = list(csv.DictReader(download(api, study, "results.csv").decode("utf-8-sig").splitlines()))
    assert [Decimal(row["cost"]) for row in rows[1:]] == costs
    assert float(rows[-1]["total_cost"]) == result["cost"]


def test_page_one_of_the_proposal_can_be_signed(api, finish, asked):
    study = finish(asked | {"excluded": shapely.box(115, 38.8, 115.3, 39.1).__geo_interface__}, "studies")
    result, data = study["result"], download(api, study, "report.pdf", time_zone="Asia/Shanghai")
    with pypdfium2.PdfDocument(data) as document:
        page_one = " ".join(document[0].get_textpage().get_text_bounded().split())
        assert [one.type for one in document[0].get_objects()].count(pypdfium2.raw.FPDF_PAGEOBJ_IMAGE) == 1
    share = f"{result['coverage'][0]['region_fraction']:.1%}"
    verdict = "Pass" if result["checks"][0]["met"] else "Fail"
    wanted = ["Jizhong Weather Bureau", f"for {result['cost']:g} kEUR in all", "Year Action Where", "Approved by"]
    wanted += [
        f"Jizhong 80% {share} {verdict}",
        "Each of 2 districts",
        "Key places covered 1 1 Pass",
        *(one["name"] for one in result["actions"]),
    ]
    assert [words for words in wanted if words not in page_one] == []
    assert "http" not in page_one
    for text in (pdf_text(data), docx_text(download(api, study, "report.docx", time_zone="Asia/Shanghai"))):
        wanted = [
            "(UTC+08:00)",
            "Runners-up",
            "What would more or less money give?",
            result["sensitivity"][0]["change"],
        ]
        assert [words for words in wanted if words not in text] == []


def test_a_refused_site_is_not_chosen_again_and_one_insisted_on_is(finish, asked):
    del asked["models"], asked["budget"], asked["target"]
    first = finish(asked | {"add": 1}, "studies")["result"]["actions"][0]
    again = finish(asked | {"add": 1, "refused": [{"candidate": first["candidate"]}]}, "studies")
    assert again["result"]["actions"][0]["candidate"] == first["alternatives"][0]["candidate"]
    assert again["shown"]["rules"][0]["text"] == f"Refused: {first['name']}"
    worst = first["alternatives"][-1]["candidate"]
    assert (
        finish(asked | {"add": 1, "insisted": [{"candidate": worst}]}, "studies")["result"]["sites"][0]["candidate"]
        == worst
    )


def test_a_target_out_of_reach_gives_the_best_plan_and_says_what_falls_short(api, finish, asked):
    study = finish(asked | {"budget": 8, "target": {"region_fraction": 1}}, "studies")
    assert (study["result"]["target_met"], study["result"]["cost"]) == (False, 7.2)
    assert "The target is not met. Still short: Jizhong (" in docx_text(download(api, study, "report.docx"))


@pytest.mark.parametrize(
    ("change", "field", "code"),
    [
        ({"models": [{"name": "A", "price": -1}]}, "models.0.price", "out_of_range"),
        ({"budget": [10, "20"]}, "budget.1", "invalid"),
        ({"budget": -5}, "budget", "out_of_range"),
        ({"insisted": [{"model": "Gold"}]}, "insisted.0.model", "unknown_model"),
        ({"target": {"region_fraction": 95}}, "target.region_fraction", "out_of_range"),
        ({"budget": None, "target": None}, "add", "required"),
    ],
)
def test_a_wrong_request_names_its_field(api, refusal, asked, change, field, code):
    assert refusal(api.post(URL, asked | change)) == (field, code)


def test_a_free_site_is_named_by_its_district_and_the_nearest_town(finish, asked):
    body = {name: asked[name] for name in ("kind", "stations", "settings")} | {"add": 1}
    action = finish(body, "studies")["result"]["actions"][0]
    assert action["name"].startswith(action["district"])
    assert " km " in action["name"]


def test_a_study_of_an_earlier_release_opens_without_the_new_members(api, finish, asked):
    study = finish({name: asked[name] for name in ("kind", "stations", "settings")} | {"add": 1}, "studies")
    stored = Study.objects.get(pk=study["id"])
    for name in ("actions", "cost", "stages", "target_met", "checks", "shortfalls", "curve", "sensitivity", "layout"):
        del stored.result[name]
    for name in ("bureau", "models", "site_cost", "move_cost", "budget", "target", "currency", "refused", "insisted"):
        del stored.request["body"][name]
    for step in stored.result["steps"]:
        del step["cost"], step["stage"]
    stored.save()
    name = study["result"]["sites"][0]["name"]
    assert name in api.get(f"{URL}{study['id']}/").json()["shown"]["actions"][0]["rows"][1][0]["text"]
    assert name in docx_text(download(api, study, "report.docx"))
    assert name in download(api, study, "results.csv", worded=True).decode()


def test_a_price_list_is_read_as_a_study_takes_it(api, asked):
    file = SimpleUploadedFile("prices.csv", b"Model,Price (kEUR),Timing error (ns)\nFine,7.2,300")
    reply = api.post("/api/v1/imports/prices/", {"file": file}, format="multipart").json()
    assert (reply["models"], reply["currency"]) == (asked["models"], asked["currency"])


def test_an_evaluations_document_says_how_sure_its_figure_is(api, finish, asked):
    body = {"stations": asked["stations"], **asked["settings"]}
    assumed, worse = (finish(body | {"timing_error_us": us}) for us in (1, 1.25))
    text = docx_text(api.get(f"/api/v1/evaluations/{assumed['id']}/report.docx").getvalue())
    shares = [f"{one['result']['coverage'][0]['region_fraction']:.1%}" for one in (assumed, worse)]
    assert f"As assumed {shares[0]}" in text
    assert f"errors are 25% larger {shares[1]}" in text
