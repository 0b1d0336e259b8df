"""POST imports/, and the way back in for the service's own exports."""

import json

import jsonschema
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.errormaps.formats.readers.samples import box

LIST = "站名,省份,纬度,经度\n保定,河北,38.85,115.5\n大同,山西,40.1,113.3\n济南,山东,36.7,117.1\n坏站,河北,,\n"
REGION = {"type": "Polygon", "coordinates": [box(115, 38, 117, 40)[::-1], box(115.5, 38.5, 116, 39)]}


def upload(api, content, query="", **options):
    file = SimpleUploadedFile("list.txt", content.encode() if isinstance(content, str) else content)
    return api.post(f"/api/v1/imports/{query}", {"file": file, **options}, format="multipart")


def only_error(reply):
    assert reply.status_code == 400
    (error,) = reply.json()["errors"]
    return error


def test_the_reply_has_the_stations_the_problems_and_the_reading(api):
    reply = upload(api, LIST.encode("gbk"), group_by="省份", group=["河北", "山西"], datum="", sheet="").json()
    assert reply["stations"] == [
        {"name": "保定", "lat": 38.85, "lon": 115.5},
        {"name": "大同", "lat": 40.1, "lon": 113.3},
    ]
    assert [(problem["row"], problem["severity"]) for problem in reply["problems"]] == [(5, "error")]
    assert reply["reading"]["columns"] == {"name": "站名", "lat": "纬度", "lon": "经度"}
    assert (reply["reading"]["format"], reply["reading"]["encoding"], reply["region"]) == ("csv", "gb18030", None)


def test_a_question_names_the_option_and_its_choices(api):
    error = only_error(upload(api, "-6.37,53.24\n-7.51,55.07\n"))
    assert (error["field"], error["code"]) == ("column_order", "ambiguous")
    assert error["choices"][1] == {"value": "lon_lat", "label": "Longitude first: latitude 53.24, longitude -6.37"}
    assert upload(api, "-6.37,53.24\n-7.51,55.07\n", column_order="lon_lat").json()["stations"][0]["lat"] == 53.24


def test_messages_come_in_chinese(api):
    reply = upload(api, LIST, "?lang=zh-hans").json()
    assert reply["problems"][0]["message"].startswith("第 5 行：")
    assert not any(sentence.isascii() for sentence in reply["reading"]["summary"])


@pytest.mark.parametrize(
    "options", [{"datum": "mars"}, {"colum_order": "lat_lon"}, {"sheet": "a\0"}, {"encoding": "x"}]
)
def test_a_bad_option_is_named(api, options):
    assert only_error(upload(api, LIST, **options))["field"] == next(iter(options))


def test_requests_without_a_file(api):
    assert only_error(api.post("/api/v1/imports/", {"file": LIST}, format="multipart"))["field"] == "file"
    assert only_error(upload(api, ""))["code"] == "empty"
    assert api.post("/api/v1/imports/", {"file": LIST}).status_code == 415


def test_an_upload_past_the_limit(api, settings):
    settings.TOAWEB_MAX_BODY_BYTES = 1000
    assert only_error(upload(api, LIST * 20))["code"] == "too_large"


def test_a_list_longer_than_an_evaluation_takes_is_read(api, settings):
    settings.TOAWEB_MAX_STATIONS = 2
    reply = upload(api, LIST).json()
    assert len(reply["stations"]) == 3
    assert "at most 2 stations" in reply["reading"]["summary"][-1]


def test_replies_match_the_schema(api):
    def with_nulls(node):
        if "type" in node and node.get("nullable"):
            node["type"] = [node["type"], "null"]
        return node

    text = api.get("/api/v1/schema/?format=json").content
    components = json.loads(text, object_hook=with_nulls)["components"]
    for name, content in [("Import", LIST), ("Import", json.dumps(REGION)), ("Errors", "1.5,2.5")]:
        reply = upload(api, content).json()
        assert jsonschema.validate(reply, {"$ref": f"#/components/schemas/{name}", "components": components}) is None


def test_the_services_own_exports_come_back_unchanged(api, finish, layout):
    names = ["=SUM(A1)", '\'quoted, "twice"', "# 保定; 39.5 ", "", "two\r\nlines"]
    stations = [
        one | {"name": name, "lat": one["lat"] + 1 / 3} for one, name in zip(layout["stations"], names, strict=True)
    ]
    stations[1] |= {"timing_error_us": 0.25, "bearing_error_deg": 0.5, "range_km": 999, "threshold_ka": 4.5}
    body = layout | {
        "stations": stations,
        "method": "bound",
        "region": upload(api, json.dumps(REGION)).json()["region"],
    }
    evaluation = finish(body)

    def exported(name):
        reply = api.get(f"/api/v1/evaluations/{evaluation['id']}/{name}")
        return reply.getvalue()

    for content in (exported("stations.csv"), exported(""), json.dumps(body)):
        reply = upload(api, content).json()
        assert (reply["stations"], reply["problems"]) == (stations, [])
    assert upload(api, exported("")).json()["region"] == evaluation["settings"]["region"]
    from_map = upload(api, exported("map.kmz")).json()["stations"]
    assert [one | {"name": ""} for one in from_map] == [one | {"name": ""} for one in stations]
    assert len(upload(api, exported("map.kmz"), kind="region").json()["region"]["coordinates"]) == 2


def test_a_neighbours_station_and_its_uptime_come_back_from_the_export(api, finish, layout):
    first, *rest = layout["stations"]
    stations = [first | {"availability": 0.85, "fixed": True}, *rest]
    done = finish(layout | {"stations": stations, "method": "bound"})
    exported = api.get(f"/api/v1/evaluations/{done['id']}/stations.csv")
    assert upload(api, b"".join(exported)).json()["stations"] == stations
