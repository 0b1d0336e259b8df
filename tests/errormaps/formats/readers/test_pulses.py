import gzip

import pytest

from errormaps.formats.readers import ReadError
from errormaps.formats.readers.pulses import read_pulses
from locator.strokes import Pulse

NAMES = ["保定", "054511"]
PULSES = [
    Pulse("保定", "2024-07-01T08:00:00.000160140Z", "CG", -1, 45.5),
    Pulse("054511", "2024-07-01T08:00:01.000000007Z", "IC", 1),
]
PLAIN = """station,time,type,polarity,bearing_deg
保定,2024-07-01T08:00:00.000160140Z,CG,-1,45.5
054511,2024-07-01T08:00:01.000000007Z,IC,1,
"""
CHINESE = """某省闪电脉冲

序号,测站,北京时间,闪电类型,极性,方位角(°),峰值
1,保定,2024/7/1 16:00:00.00016014,地闪,负,45.5,3
2,054511,2024年7月1日 16:00:01.000000007,云闪,正,/,4
共 2 条
"""
FORMS = {
    "plain": PLAIN.encode(),
    "UTF-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "gzip": gzip.compress(PLAIN.encode()),
    "no header": PLAIN.partition("\n")[2].encode(),
    "Chinese": CHINESE.encode("gbk"),
    "decimal commas": PLAIN.replace(",", ";").replace(".", ",").encode(),
    "signs and another order": """Polarity,Arrival time (UTC+8),Azimuth,Sensor ID,Type
-,2024-07-01 16:00:00.000160140,45.5°,保定,cg
+,2024-07-01T08:00:01.000000007Z,NaN,'054511,ic""".encode(),
    "date and nanoseconds apart": """date,time,ns,site,type,pol,az
2024-07-01,08:00:00,160140,保定,CG,-1.0,45.5
2024-07-01,08:00:01,7,054511,IC,1.0,""".encode(),
    "since 1970": """station,time,type,polarity,bearing
保定,1719820800.00016014,CG,-1,45.5
054511,1719820801000000007,IC,1,""".encode(),
    "spaces": """station time type polarity bearing
保定 2024-07-01 08:00:00.000160140 CG -1 45.5
054511 2024-07-01 08:00:01.000000007 IC 1 NA""".encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_pulses(form):
    table = read_pulses(FORMS[form], NAMES)
    assert [problem for problem in table.problems if problem.severity == "error"] == []
    assert table.pulses == PULSES


def test_units_and_totals_are_no_pulses_and_names_match_as_a_station_list_has_them():
    text = "station,time,bearing\n,UTC,deg\n<b>E\u0301vora</b>,2024-07-01T08:00:00.000160140Z,3\nTotal,,3\n"
    table = read_pulses(text.encode(), ["\u00c9vora"])
    assert [pulse.station for pulse in table.pulses] == ["\u00c9vora"]
    assert [(one.row, one.code) for one in table.problems] == [(2, "not_a_pulse"), (4, "not_a_pulse")]


def test_what_was_assumed_is_said():
    table = read_pulses(FORMS["Chinese"], NAMES)
    assert table.rows == [4, 5]
    assert table.summary == ["These columns are not used: 序号, 峰值.", "Times without a zone are taken as UTC+08:00."]
    assert [(problem.row, problem.code) for problem in table.problems] == [(6, "not_a_pulse")]


def test_the_zone_applies_only_to_times_that_state_none():
    text = PLAIN.replace("08:00:00.000160140Z", "03:00:00.000160140")
    assert read_pulses(text.encode(), NAMES, zone="-05:00").pulses == PULSES


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("54511,2024-07-01T08:00:00.1Z,CG,1,", "no station named “54511”"),
        ("保定,01/07/2024 08:00:00.1,CG,1,", "not an ISO 8601 time"),
        ("保定,,CG,1,", "not an ISO 8601 time"),
        ("保定,2024-07-01T08:00:00,000160140,CG,1,3", "more cells than columns"),
        ("保定,2024-07-01T08:00:00.1Z,0,1,", "not a type"),
        ("保定,2024-07-01T08:00:00.1Z,CG,-23.5,", "not a polarity"),
        ("保定,2024-07-01T08:00:00.1Z,CG,1,NE", "not a bearing"),
    ],
)
def test_a_bad_row_is_named_and_the_others_kept(row, words):
    table = read_pulses((PLAIN + row).encode(), NAMES)
    (problem,) = table.problems
    assert (table.pulses, problem.row, problem.severity) == (PULSES, 4, "error")
    assert words in problem.message


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"", "no_columns"),
        (b"station,time\n", "empty"),
        (b"name,lat,lon\nA,39,116", "no_columns"),
        (b"PK\x03\x04", "unsupported_format"),
        (PLAIN.replace("160140Z", "Z").replace("000007Z", "Z").encode(), "too_coarse"),
        ((PLAIN + PLAIN).encode(), "limit"),
    ],
)
def test_refusals(data, code, settings):
    settings.TOAWEB_MAX_PULSES = 3
    with pytest.raises(ReadError) as refusal:
        read_pulses(data, NAMES)
    assert refusal.value.code == code
