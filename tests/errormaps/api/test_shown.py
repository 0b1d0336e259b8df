"""A reply's `shown`, which the pages lay out, says what the documents say."""

import csv
import io
import zipfile

import pyogrio.raw
import pypdfium2
import pytest
from PIL import Image

from errormaps.formats.wording import figures
from errormaps.models import Job
from tests.errormaps.api.test_documents import DISTRICTS
from tests.errormaps.formats.writers.layouts import docx_text


def texts(shown):
    """Everything that a reader would see."""
    if isinstance(shown, dict):
        shown = [value for name, value in shown.items() if name not in ("type", "key", "style", "tone")]
    if isinstance(shown, list):
        return " ".join(filter(None, map(texts, shown)))
    return shown if isinstance(shown, str) else ""


@pytest.fixture
def document(api):
    def text_of(route, work, **headers):
        return docx_text(api.get(f"/api/v1/{route}/{work['id']}/report.docx", headers=headers).getvalue())

    return text_of


def test_a_tiny_area_and_a_half_round_alike_in_the_list_the_page_and_the_document(api, finish, layout, document):
    made = finish(layout)
    made["result"]["coverage"][0] |= {"area_km2": 0.04, "equivalent_radius_km": 150.35}
    Job.objects.filter(pk=made["id"]).update(result=made["result"] | {"warnings": []})
    headline = api.get(f"/api/v1/evaluations/{made['id']}/").json()["shown"]["headlines"][0]
    assert (headline["figure"], headline["facts"][0]) == ("150.4", ["Covered area", "0.04 km²"])
    assert " 0.04 150.4 " in document("evaluations", made)
    assert "150.4 km radius" in texts(api.get("/api/v1/evaluations/").json()["results"][0]["shown"])


def test_a_method_has_one_chinese_name(api, finish, layout, document):
    made, chinese = finish(layout | {"method": "bound"}), {"Accept-Language": "zh-CN"}
    presets, shown, listed = (
        api.get(f"/api/v1/{path}", headers=chinese).json()
        for path in ("presets/", f"evaluations/{made['id']}/", "evaluations/")
    )
    name = next(method["name"] for method in presets["methods"] if method["id"] == "bound")
    assert name == "克拉美-罗下界"
    assert f"：{name} · " in texts(shown["shown"]["basis"])
    assert f"：{name} · " in document("evaluations", made, **chinese)
    assert texts(listed["results"][0]["shown"]).endswith(f" · {name}")


@pytest.mark.parametrize("bearing_error_deg", [None, 1])
def test_a_bearing_offset_is_claimed_only_where_the_engine_uses_it(api, finish, layout, document, bearing_error_deg):
    layout["stations"][0]["bearing_offset_deg"] = 3
    made = finish(layout | {"method": "bound", "bearing_error_deg": bearing_error_deg})
    point = api.get(f"/api/v1/evaluations/{made['id']}/point/", {"lat": 39.3, "lon": 116.4, "paths": True}).json()
    claims = [
        bool(point["bias_km"]),
        any(path["bearing_offset_deg"] for path in point["paths"]),
        "corrects nothing" in texts(made["shown"]["basis"]),
        "left uncorrected" in texts(made["shown"]["settings"]),
        "left uncorrected" in document("evaluations", made),
    ]
    assert claims == [bearing_error_deg is not None] * 5


def test_a_preview_has_the_published_radius_only_for_the_papers_own_layout(api):
    preset = api.get("/api/v1/presets/layouts/rectangle5/").json()
    body = {"stations": preset["stations"][::-1], **preset["settings"]}
    assert "Published 154.36 km" in texts(api.post("/api/v1/preview/", body).json()["shown"])
    assert "Published" not in texts(api.post("/api/v1/preview/", body | {"timing_error_us": 2}).json()["shown"])


def test_plans_with_different_targets_are_all_judged_by_the_first_ones(api, finish, layout, document):
    body = layout | {"method": "bound", "districts": DISTRICTS}
    plans = [finish(body | {"thresholds_km": [km]}) for km in (1, 0.4)]
    compared = api.post("/api/v1/comparisons/", {"evaluations": [plan["id"] for plan in plans]}).json()
    shown, text = compared["shown"], document("comparisons", compared)
    share = figures.percent(plans[0]["result"]["coverage"][0]["region_fraction"])
    assert [(one["title"], one["figure"]) for one in shown["headlines"]] == [("Error under 1 km", share)] * 2
    assert [table["key"] for table in shown["tables"]] == ["1", "0.4"]
    assert f"under 1 km is {share}. With B it is {share} (±0.0 points)" in text
    assert "different targets" in texts(shown["notes"])
    assert "different targets" in text
    for table, plan in zip(shown["districts"], plans, strict=True):
        for (name, first, second, _), district in zip(table["rows"], plan["result"]["districts"], strict=True):
            assert first["text"] == second["text"] == figures.percent(district["coverage"][0]["region_fraction"])
            assert f"{name['text']} {district['area_km2']:,.0f} {first['text']} {first['text']}" in text


REAL = {"method": "bound", "error_measure": "median", "availability": 0.95, "thresholds_km": [0.45]}
REAL |= {"detection": {"threshold_ka": 2, "min_efficiency": 0.85}, "districts": DISTRICTS, "region_name": "Hebei"}
PLACES = [
    {"name": "Airport", "geometry": {"type": "Point", "coordinates": [116.1, 39.1]}},
    {"name": "<Line>", "geometry": {"type": "LineString", "coordinates": [[116, 39], [118.9, 40.5]]}},
]


def test_the_page_and_page_one_name_the_whole_target_its_reasons_and_the_key_places(api, finish, layout):
    layout["stations"][1]["fixed"] = True
    made = finish(layout | REAL | {"key_places": PLACES})
    shown, row = made["shown"], made["result"]["coverage"][0]
    with pypdfium2.PdfDocument(api.get(f"/api/v1/evaluations/{made['id']}/report.pdf").getvalue()) as document:
        page_one = " ".join(document[0].get_textpage().get_text_bounded().split())
    (headline,), shares = shown["headlines"], [row[f"fails_{why}_fraction"] for why in ("efficiency", "error", "both")]
    assert headline["title"] == "Median error under 450 m, detection efficiency at least 85%"
    assert (headline["words"], sum(shares) + row["region_fraction"]) == ("of Hebei", pytest.approx(1))
    assert [value for _, value in headline["facts"][:3]] == list(map(figures.percent, shares))
    assert f"{headline['title'][1:]}) is {headline['figure']}" in page_one
    assert f"Of Hebei, {figures.percent(shares[0])} fails on efficiency alone" in page_one
    assert [[cell["text"] for cell in cells[:2]] for cells in shown["key_places"][0]["rows"]] == [
        ["<Line>", "Fail"],
        ["Airport", "Pass"],
    ]
    assert "Key places that fail, 1 of 2: <Line>." in page_one
    for words in ("Sensor values: assumed", "Uptime: 95%", "4 own and 1 of neighbours"):
        assert words in texts(shown["basis"])
        assert words in page_one
    assert headline["title"] in texts(api.get("/api/v1/evaluations/").json()["results"][0]["shown"])


def test_fitted_sensors_are_called_so_wherever_their_figures_are(api, finish, layout, document):
    made = finish(layout | REAL | {"fitted_by": "Summer"})
    assert "fitted to records by audit Summer" in texts(made["shown"]["basis"])
    assert "assumptions, not measurements" not in texts(made["shown"])
    assert "fitted to records by audit Summer" in document("evaluations", made)
    assert "fitted sensors" in texts(api.get("/api/v1/evaluations/").json()["results"][0]["shown"])


def test_the_target_is_drawn_probed_exported_and_compared_like_any_layer(api, finish, layout, tmp_path):
    made = finish(layout | REAL | {"key_places": PLACES})
    path = f"/api/v1/evaluations/{made['id']}/"
    drawn = api.get(path + "contours.geojson", {"layer": "shortfall"}).json()
    assert drawn["names"] == ["Meets the target", "Error too large", "Efficiency too low", "Fails on both"]
    cells = {
        one["shortfall"]: one for one in csv.DictReader(api.get(path + "grid.csv").getvalue().decode().splitlines())
    }
    assert len(cells) > 2
    for value, cell in cells.items():
        point = api.get(path + "point/", {"lat": cell["lat"], "lon": cell["lon"]}).json()
        assert point["shortfall"] == int(value)
        assert drawn["names"][int(value)] in texts(point["shown"])
    png, kmz, gpkg = (
        api.get(path + name, {"layer": "shortfall"}).getvalue() for name in ("map.png", "map.kmz", "layers.gpkg")
    )
    assert Image.open(io.BytesIO(png)).text["layer"] == "shortfall"
    kml = zipfile.ZipFile(io.BytesIO(kmz)).read("doc.kml").decode()
    assert "Meets the target" in kml
    assert "Airport: Pass" in kml
    (tmp_path / "layers.gpkg").write_bytes(gpkg)
    names, covered, *_ = pyogrio.raw.read(tmp_path / "layers.gpkg", layer="key_places")[3]
    assert (names.tolist(), covered.tolist()) == (["Airport", "<Line>"], [1, 0])

    worse = finish(layout | REAL | {"key_places": PLACES, "timing_error_us": 5, "thresholds_km": [5]})
    compared = api.post("/api/v1/comparisons/", {"evaluations": [made["id"], worse["id"]]}).json()
    assert "Airport Pass Fail error" in texts(compared["shown"]["findings"])
    path = f"/api/v1/comparisons/{compared['id']}/"
    changed = api.get(path + "difference.geojson", {"layer": "shortfall"}).json()
    assert [changed["names"][band["properties"]["lower"] + 1] for band in changed["features"]] == [
        "No change",
        "No longer meets it",
    ]
    assert api.get(path + "report.docx").status_code == 200
