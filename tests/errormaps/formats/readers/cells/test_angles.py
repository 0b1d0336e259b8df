"""Every spelling of a coordinate comes back as the angle that was spelled."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from errormaps.formats.readers.cells.angles import parse_angle
from tests.errormaps.formats.readers.samples import read

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=80)

BODIES = [
    "{d}°{m}′{s}″",
    "{d}° {m:02}' {s:05.2f}\"",
    "{d}º{m}’{s}’’",
    "{d}˚{m}´{s}”",
    "{d}度{m}分{s}秒",
    "{d}d{m}m{s}s",
    "{d} deg {m} min {s} sec",
    "{d}:{m:02}:{s:05.2f}",
    "{d}-{m:02}-{s:05.2f}",
    "{d}.{m:02}.{s:05.2f}",
    "{d} {m} {s}",
    "{d}°{minutes:.8f}′",
    "{d} {minutes:.8f}",
    "{degrees:.10f}",
    "{degrees:.10f}°",
    "{degrees:.10f}度",
]
SIDES = ["{sign}{body}", "{minus}{body}", "{body}{letter}", "{body} {letter}", "{letter}{body}", "{chinese}{body}"]
WIDE = {code: code + 0xFEE0 for code in map(ord, "0123456789.:NSEW")}


def spell(hundredths, axis, body, side, style=str):
    """`hundredths` are of a second of arc, so that every spelling is exact."""
    d, rest = divmod(abs(hundredths), 360_000)
    text = body.format(d=d, m=rest // 6000, s=rest % 6000 / 100, minutes=rest / 6000, degrees=abs(hundredths) / 360_000)
    negative = hundredths < 0
    letter = {"lat": "NS", "lon": "EW"}[axis][negative]
    chinese = {"N": "北纬", "S": "南纬", "E": "东经", "W": "西经"}[letter]
    return style(side.format(body=text, sign="-" * negative, minus="−" * negative, letter=letter, chinese=chinese))


def angles(limit_deg):
    return st.integers(-limit_deg * 360_000, limit_deg * 360_000) | st.integers(-360_000, 0)


styles = st.sampled_from([str, lambda text: text.translate(WIDE)])
networks = st.lists(st.tuples(angles(90), angles(180)).filter(any), min_size=1, max_size=5)


@pytest.mark.parametrize("body", BODIES)
@settings(seeded, max_examples=25)
@given(angles(180), st.sampled_from(["lat", "lon"]), st.sampled_from(SIDES), styles)
def test_a_cell_round_trips(body, hundredths, axis, side, style):
    assert parse_angle(spell(hundredths, axis, body, side, style)).value == pytest.approx(
        hundredths / 360_000, abs=1e-9
    )


def assert_reads_back(imported, network):
    read_back = [value for station in imported.stations for value in (station["lat"], station["lon"])]
    assert read_back == pytest.approx([value / 360_000 for place in network for value in place], abs=1e-8)


@seeded
@given(networks, st.sampled_from(BODIES), st.sampled_from(SIDES), st.sampled_from(",;\t|"), st.booleans(), st.data())
def test_a_file_round_trips(network, body, side, separator, lon_first, data):
    comma = separator != "," and "{d}." not in body and data.draw(st.booleans())
    rows = [["纬度", "经度"]] + [[spell(lat, "lat", body, side), spell(lon, "lon", body, side)] for lat, lon in network]
    text = "\n".join(separator.join(row[::-1] if lon_first else row) for row in rows)
    encoding = data.draw(st.sampled_from(["utf-8", "utf-16"]))
    assert_reads_back(read((text.replace(".", ",") if comma else text).encode(encoding)), network)


@seeded
@given(
    st.lists(st.tuples(st.integers(240, 5399), st.integers(240, 10_799)), min_size=1, max_size=6),
    st.sampled_from([(1, 1), (-1, 1), (1, -1), (-1, -1)]),
    st.sampled_from(
        [
            ("lat,lon", "{d}{m:02}", None),
            ("lat,lon", "{d}{m:02}{s:02.0f}", None),
            ("lat,lon", "{d}.{m:02}", "degrees_minutes"),
            ("lat,lon", "{d}.{m:02}{s:02.0f}", "degrees_minutes"),
            ("lat_d,lat_m,lat_s,lon_d,lon_m,lon_s", "{d},{m},{s}", None),
        ]
    ),
    st.integers(0, 59),
)
def test_notations_of_whole_columns_round_trip(minutes, signs, notation, seconds):
    header, body, coordinate_format = notation
    extra = seconds * 100 if "{s" in body else 0
    network = [
        tuple(sign * (value * 6000 + extra) for sign, value in zip(signs, place, strict=True)) for place in minutes
    ]
    rows = [",".join(spell(value, "lat", body, SIDES[0]) for value in place) for place in network]
    assert_reads_back(read("\n".join([header, *rows]), coordinate_format=coordinate_format), network)


@pytest.mark.parametrize(
    ("cell", "degrees"),
    [
        ("-0°30′", -0.5),
        ("0°30′W", -0.5),
        ("33d52m30S", -33.875),
        ("33D52M30S", 33.875),
        ("39N54", 39.9),
        ("39°54′00″.0", 39.9),
    ],
)
def test_awkward_cells(cell, degrees):
    assert parse_angle(cell).value == pytest.approx(degrees)


@pytest.mark.parametrize(
    "cell", ["39°60′", "39°10′61″", "39.5°30′", "N39S", "nan", "inf", "1_0.5.", "2020-01-05", "39,5,1", "1e999"]
)
def test_what_is_no_angle(cell):
    assert parse_angle(cell) is None
