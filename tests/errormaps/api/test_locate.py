"""POST locate/. The `api` fixture holds every reply against the OpenAPI schema."""

import csv
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from benchmarks.storms import scatter, simulate
from errormaps.api.locate import EXAMPLE_PULSES
from errormaps.api.serializers.scenarios import EXAMPLE
from locator.inputs.scenario import station_to_dict
from locator.strokes.times import to_iso, to_ns
from tests.locator.strokes.arrays import ARRAY, record, sources
from tests.locator.strokes.recordings import CENTRE, SHARED, THREE, exact, with_offsets

URL = "/api/v1/locate/"
BODY = {"stations": EXAMPLE["stations"], "pulses": EXAMPLE_PULSES}


def changed(index, **fields):
    return {"pulses": [pulse | fields if place == index else pulse for place, pulse in enumerate(EXAMPLE_PULSES)]}


@pytest.mark.parametrize(("options", "method"), [({}, "weighted"), ({"method": "linear"}, "linear")])
def test_a_stroke_is_located_to_the_nanosecond_and_a_stray_is_listed(api, options, method):
    stray = {"station": "S2", "time": "2024-07-01T16:00:05.000000001+08:00"}
    reply = api.post(URL, BODY | options | {"pulses": [stray, *EXAMPLE_PULSES]}).json()
    (event,) = reply["events"]
    assert (event["lat"], event["lon"]) == pytest.approx((39.3, 116.4), abs=2e-5)
    assert abs(to_ns(event["time"]) - to_ns("2024-07-01T08:00:00Z")) <= 2
    assert (event["method"], event["type"], event["polarity"], event["ambiguous"]) == (method, "CG", -1, False)
    assert (event["stations"], event["pulses"]) == (["S1", "S3", "S4", "S2", "S5"], [1, 3, 4, 2, 5])
    assert 0.1 < event["ellipse"]["semi_minor_km"] < event["ellipse"]["semi_major_km"] < 0.6
    assert reply["unmatched"] == [stray | {"index": 0, "time": "2024-07-01T08:00:05.000000001Z", "reason": "no_match"}]
    assert (list(reply["reasons"]), reply["warnings"]) == (["no_match"], [])


@pytest.mark.parametrize("options", [{}, {"method": "linear"}])
@pytest.mark.parametrize("stations", [EXAMPLE["stations"], EXAMPLE["stations"][1:4]])
def test_three_times_give_two_candidates_with_no_option_set(api, stations, options):
    pulses = [{"station": pulse.station, "time": to_iso(pulse.time_ns)} for pulse in exact(THREE, 40.6, 118.1)]
    (event,) = api.post(URL, {"stations": stations, "pulses": pulses} | options).json()["events"]
    assert (event["ambiguous"], event["type"], event["polarity"]) == (True, None, None)
    assert [round(one["lat"], 3) == 40.6 for one in event["candidates"]] == [False, True]


@pytest.mark.parametrize("fields", [{"type": "cg", "polarity": "-"}, {"type": None, "polarity": "Negative"}])
def test_other_spellings_agree(api, fields):
    assert api.post(URL, BODY | changed(0, **fields)).json() == api.post(URL, BODY).json()


def test_no_pulses_are_no_events(api):
    reply = api.post(URL, BODY | {"pulses": []}).json()
    assert (reply["events"], reply["unmatched"]) == ([], [])


def test_warnings_and_reasons_come_in_chinese(api):
    pulses = [*changed(0, bearing_deg=46)["pulses"], EXAMPLE_PULSES[1]]
    reply = api.post(URL + "?lang=zh-hans", BODY | {"pulses": pulses}).json()
    assert [(one["code"], "测向误差" in one["message"]) for one in reply["warnings"]] == [
        ("bearing_error_assumed", True)
    ]
    assert "脉冲" in reply["reasons"]["duplicate"]


@pytest.mark.parametrize(
    ("changes", "field", "code"),
    [
        (changed(1, station="Nowhere"), "pulses.1.station", "unknown_station"),
        (changed(1, station=2), "pulses.1.station", "invalid"),
        (changed(2, bearing=3), "pulses.2.bearing", "unknown_field"),
        (changed(2, time="08:00:00"), "pulses.2.time", "invalid"),
        (changed(2, time=1719820800000000000), "pulses.2.time", "invalid"),
        (changed(3, polarity={}), "pulses.3.polarity", "invalid_choice"),
        (changed(3, type=["CG"]), "pulses.3.type", "invalid_choice"),
        (changed(4, bearing_deg="nan"), "pulses.4.bearing_deg", "invalid"),
        ({"pulses": [{"station": "S1"}]}, "pulses.0.time", "required"),
        ({"pulses": [None]}, "pulses.0", "invalid"),
        ({"pulses": {}}, "pulses", "not_a_list"),
        ({"stations": [*BODY["stations"], {"name": "S1", "lat": 30, "lon": 110}]}, "stations.5.name", "duplicate"),
        ({"stations": BODY["stations"][:1]}, "stations", "too_few"),
        ({"method": "bound"}, "method", "invalid_choice"),
        ({"timing_error_us": 0}, "timing_error_us", "out_of_range"),
        ({"calibrate": "yes"}, "calibrate", "invalid"),
        ({"pulses": [one | {"time": "2024-07-01T08:00:00.100Z"} for one in EXAMPLE_PULSES]}, "pulses", "too_coarse"),
        ({"trials": 10}, "trials", "unknown_field"),
    ],
)
def test_bad_input_is_refused_by_field(api, refusal, changes, field, code):
    assert refusal(api.post(URL, BODY | changes)) == (field, code)


def test_more_pulses_than_the_limit_are_refused(api, refusal, settings):
    settings.TOAWEB_MAX_PULSES = 4
    reply = api.post(URL, BODY)
    assert refusal(reply) == ("pulses", "limit")
    assert "limit is 4" in reply.json()["errors"][0]["message"]


@pytest.fixture(scope="module")
def recording():
    """The third station is 40 µs late, and the noise is 4 µs."""
    true = with_offsets(SHARED, [40 * (number == 2) for number in range(len(SHARED))])
    pulses = simulate(true, scatter(CENTRE, 200, 60), timing_error_us=4).pulses
    return {"stations": list(map(station_to_dict, SHARED)), "pulses": [pulse.to_dict() for pulse in pulses]}


def test_too_small_a_timing_error_is_warned_of_with_the_measured_figure(api, recording):
    reply = api.post(URL, recording).json()
    warning = next(one for one in reply["warnings"] if one["code"] == "timing_error_too_small")
    assert 3.5 < warning["details"]["measured_us"] < 8
    assert f"about {warning['details']['measured_us']} µs" in warning["message"]
    assert reply["calibration"] is None


def test_calibration_comes_with_a_plan_that_evaluates_though_sites_are_shared(api, recording):
    reply = api.post(URL + "?lang=zh-hans", recording | {"calibrate": True, "range_km": 900}).json()
    calibration, plan = reply["calibration"], reply["calibration"]["plan"]
    assert len(reply["events"]) == 60
    assert calibration["timing_error_us"] == pytest.approx(4, rel=0.15)
    assert [(one["name"], round(one["time_offset_us"], -1)) for one in calibration["stations"] if one["suspect"]] == [
        ("S3", 40)
    ]
    assert "相对" in calibration["note"]
    assert (len(plan["stations"]), plan["range_km"], plan["timing_error_us"]) == (
        12,
        900,
        calibration["timing_error_us"],
    )
    assert api.post("/api/v1/preview/", plan).status_code == 200


def test_the_strokes_as_csv(api):
    reply = api.post(URL + "strokes.csv", BODY)
    (row,) = csv.DictReader(io.StringIO(reply.content.decode("utf-8-sig")))
    assert (round(float(row["lat"]), 4), row["poor_fit"]) == (39.3, "false")


def read(api, text, **fields):
    form = {"file": SimpleUploadedFile("pulses.csv", text.encode()), "stations": "S1\r\nS2", **fields}
    return api.post(URL + "pulses/", form, format="multipart")


def test_a_file_of_pulses_is_read_with_its_bad_rows_listed(api):
    reply = read(api, "station,time\nS9,2024-07-01 16:00:00.5\nS2,2024-07-01 16:00:00.000000007\n", zone="UTC+8").json()
    assert (reply["pulses"], reply["rows"]) == ([{"station": "S2", "time": "2024-07-01T08:00:00.000000007Z"}], [3])
    assert [(one["row"], one["severity"]) for one in reply["problems"]] == [(2, "error")]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [({}, ("file", "too_coarse")), ({"zone": "CST"}, ("zone", "invalid")), ({"file": ""}, ("file", "required"))],
)
def test_a_file_of_pulses_is_refused_by_field(api, refusal, fields, expected):
    assert refusal(read(api, "S1,2024-07-01T08:00:00.100Z\nS2,2024-07-01T08:00:00.100Z", **fields)) == expected


def test_sources_aloft_get_their_altitudes_and_the_plan_stays_aloft(api, refusal):
    places = sources(CENTRE, 30, 30)
    pulses = [pulse.to_dict() for pulse in record(ARRAY, places)[0]]
    body = {"stations": list(map(station_to_dict, ARRAY)), "pulses": pulses, "source_altitude_km": 7}
    reply = api.post(URL, body | {"calibrate": True}).json()
    assert [event["altitude_km"] for event in reply["events"]] == pytest.approx(places[:, 2], abs=0.5)
    assert reply["calibration"]["plan"]["source_altitude_km"] == 7
    assert refusal(api.post(URL, body | {"method": "linear"})) == ("source_altitude_km", "needs_other_method")
