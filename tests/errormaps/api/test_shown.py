"""A reply's `shown`, which the pages lay out, says what the documents say."""

import pytest

from errormaps.formats.wording import figures
from errormaps.models import Job
from tests.errormaps.api.test_documents import DISTRICTS
from tests.errormaps.formats.writers.layouts import docx_text


def texts(shown):
    """Everything that a reader would see."""
    if isinstance(shown, dict):
        shown = [value for name, value in shown.items() if name not in ("type", "key", "style", "tone")]
    if isinstance(shown, list):
        return " ".join(map(texts, shown))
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
            assert f"{name['text']} {district['area_km2']:,.0f} {first['text'][:-1]} {first['text'][:-1]}" in text
