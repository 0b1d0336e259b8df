"""Bad requests get the one error shape, with the field and the cause."""

import json

import pytest
from django.db import OperationalError

from errormaps.api import saved
from errormaps.models import Job

URL = "/api/v1/evaluations/"
GRID = {"south": 35, "north": 42, "west": 112, "east": 119, "step_deg": 0.5}


def stations(*places):
    return [{"lat": lat, "lon": lon} for lat, lon in places]


@pytest.mark.parametrize(
    ("changes", "field", "code"),
    [
        ({"stations": stations((39, 116), (40, 115), (40, 117))}, "stations", "too_few"),
        ({"stations": []}, "stations", "too_few"),
        ({"stations": stations((38, 116), (39, 116), (40, 116), (41, 116))}, "stations", "collinear"),
        ({"stations": stations((38, 116), (39, 117), (40, 116), (38, 116))}, "stations.3", "coincident"),
        ({"stations": stations((38, 116), (117, 39))}, "stations.1.lat", "swapped"),
        ({"stations": stations((38, 116), (True, 117))}, "stations.1.lat", "invalid"),
        ({"stations": stations((38, "116"))}, "stations.0.lon", "invalid"),
        ({"stations": [{"lat": 38}]}, "stations.0.lon", "required"),
        ({"stations": [{"lat": 38, "lon": 116}, None]}, "stations.1", "null"),
        ({"stations": [[38, 116]]}, "stations.0", "invalid"),
        ({"stations": {"lat": 38}}, "stations", "not_a_list"),
        ({"trials": True}, "trials", "invalid"),
        ({"trials": 10.5}, "trials", "invalid"),
        ({"trials": 0}, "trials", "out_of_range"),
        ({"seed": 10**30}, "seed", "out_of_range"),
        ({"name": 7}, "name", "invalid"),
        ({"method": ["linear"]}, "method", "invalid_choice"),
        ({"thresholds_km": [1, -5]}, "thresholds_km.1", "out_of_range"),
        ({"thresholds_km": [1, "5"]}, "thresholds_km.1", "invalid"),
        ({"grid": GRID | {"step_deg": 0}}, "grid.step_deg", "out_of_range"),
        ({"grid": {"south": 35}}, "grid.north", "required"),
        ({"detection": True}, "detection", "invalid"),
        ({"region": {"type": "Point", "coordinates": [116, 39]}}, "region", "invalid"),
        ({"region": "Hebei"}, "region", "invalid"),
        ({"bearing_error_deg": 1}, "bearing_error_deg", "needs_other_method"),
    ],
)
def test_a_bad_value_is_named(api, layout, refusal, changes, field, code):
    assert refusal(api.post(URL, layout | changes)) == (field, code)
    assert not Job.objects.exists()


@pytest.mark.parametrize(
    ("changes", "field", "meant"),
    [
        ({"timing_eror_us": 1}, "timing_eror_us", "“timing_error_us”"),
        ({"grid": GRID | {"step": 1}}, "grid.step", "“step_deg”"),
        ({"detection": {"median": 1}}, "detection.median", "“median_ka”"),
        ({"stations": [{"Latitude": 1, "lon": 2}]}, "stations.0.Latitude", "“lat”"),
        ({"colour": 1}, "colour", "thresholds_km"),
    ],
)
def test_an_unknown_field_gets_a_suggestion(api, layout, changes, field, meant):
    error = api.post(URL, layout | changes).json()["errors"][0]
    assert (error["field"], error["code"]) == (field, "unknown_field")
    assert meant in error["message"]


@pytest.mark.parametrize(
    ("body", "field", "code"),
    [
        (b'{"stations": [', None, "malformed"),
        ('{"name": "河北"}'.encode("gbk"), None, "malformed"),
        (b'{"seed": ' + b"9" * 5000 + b"}", None, "malformed"),
        (b"[]", None, "invalid"),
        (b"null", None, "invalid"),
        (b"", "stations", "required"),
        (b'{"stations": [{"lat": NaN}]}', "stations.0.lat", "not_finite"),
        (b'{"range_km": -Infinity}', "range_km", "not_finite"),
        (b'{"range_km": 1e999}', "range_km", "not_finite"),
        (b'{"range_km": 1' + b"0" * 400 + b"}", "range_km", "not_finite"),
        (b'{"name": "a\\u0000b"}', "name", "invalid_text"),
        (b'{"stations": [{"name": "\\ud800"}]}', "stations.0.name", "invalid_text"),
        (b'{"grid": {"\\udc00": 1}}', "grid", "invalid_text"),
        (b'{"region": ' + b"[" * 50 + b"]" * 50 + b"}", None, "too_deep"),
        (b"[" * 100_000, None, "too_deep"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_body_that_is_not_plain_json_is_refused(api, refusal, body, field, code):
    assert refusal(api.generic("POST", URL, body, "application/json")) == (field, code)


def test_a_byte_order_mark_is_no_fault(api, layout):
    assert api.generic("POST", URL, json.dumps(layout).encode("utf-8-sig"), "application/json").status_code == 201


@pytest.mark.parametrize(
    ("changes", "field", "limit"),
    [
        ({"stations": [{}] * 2001}, "stations", "2,000"),
        ({"grid": GRID | {"step_deg": 0.001}}, "grid", "4,000,000"),
        ({"trials": 100_001}, "trials", "100,000"),
        ({"trials": 100_000, "grid": GRID | {"step_deg": 0.01}}, "trials", "100,000,000,000"),
    ],
)
def test_a_limit_is_in_the_message(api, layout, changes, field, limit):
    error = api.post(URL, layout | changes).json()["errors"][0]
    assert (error["field"], error["code"]) == (field, "limit")
    assert f"is {limit}." in error["message"]


def test_only_stations_in_range_count_as_work(submit):
    assert submit(trials=100_000, grid=GRID | {"step_deg": 0.01}, range_km=100)["status"] == "queued"


def test_a_body_or_upload_past_the_limit_is_refused(api, settings, refusal):
    settings.TOAWEB_MAX_BODY_BYTES = 2**19
    reply = api.post(URL, {"name": "x" * 2**19})
    assert refusal(reply) == (None, "too_large")
    assert "0.5 MB" in reply.json()["errors"][0]["message"]
    assert refusal(api.post(URL, {"file": "x" * 2**20}, format="multipart")) == (None, "too_large")


def test_failures_of_http_have_the_same_shape(api, refusal):
    for path in ("/api/v1/nothing/", f"{URL}{'0' * 32}/", f"{URL}a%00b/", f"{URL}%ff/point/"):
        assert refusal(api.get(path), 404) == (None, "not_found")
    assert refusal(api.put(URL, {}), 405) == (None, "method_not_allowed")
    assert refusal(api.generic("POST", URL, "a=1", "text/plain"), 415) == (None, "unsupported_media_type")
    assert refusal(api.get(f"{URL}?page=0")) == ("page", "min_value")
    assert refusal(api.get(URL, HTTP_HOST="elsewhere.test")) == (None, "unknown_host")
    assert refusal(api.get(f"{URL}?{'a=1&' * 2000}")) == (None, "malformed")


def test_a_missing_slash_keeps_the_method(api):
    reply = api.post(URL.rstrip("/"), {})
    assert (reply.status_code, reply["Location"]) == (308, URL)


def test_a_database_that_is_away_is_a_503(api, monkeypatch, refusal):
    def away(*args, **kwargs):
        raise OperationalError

    monkeypatch.setattr(saved, "find", away)
    reply = api.get(f"{URL}{'0' * 32}/")
    assert refusal(reply, 503) == (None, "unavailable")
    assert int(reply["Retry-After"]) > 0


def test_the_query_wins_over_the_cookie_and_the_cookie_over_the_header(api):
    def message(query="", **headers):
        return api.post(URL + query, {"trails": 1}, **headers).json()["errors"][0]["message"]

    assert "未知字段" in message(HTTP_ACCEPT_LANGUAGE="zh-CN,zh;q=0.9")
    api.cookies["django_language"] = "en"
    assert "Unknown" in message(HTTP_ACCEPT_LANGUAGE="zh-CN")
    assert "未知字段" in message("?lang=zh-hans")
    assert "Unknown" in message("?lang=klingon")
