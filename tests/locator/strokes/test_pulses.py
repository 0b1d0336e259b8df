"""What a pulse may say, and what is refused."""

from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from locator import InputError, Network, Settings, Station
from locator.strokes import Pulse, locate
from locator.strokes.times import to_iso
from tests.locator.strokes.recordings import FIVE

EIGHT_NS = 1_719_820_800 * 10**9  # 2024-07-01 08:00 UTC


@pytest.mark.parametrize(
    ("time", "after_ns"),
    [
        ("2024-07-01T08:00:00Z", 0),
        ("2024-07-01T08:00:00.5Z", 500_000_000),
        ("2024-07-01T08:00:00.000000001Z", 1),
        ("2024-07-01T08:00:00.123456789000Z", 123_456_789),
        ("2024-07-01T16:00:01.123456789+08:00", 1_123_456_789),
        ("2024-06-30T22:30:00,25-0930", 250_000_000),
        ("2024-07-01 16:00:00+08", 0),
        (" 2024-07-01t08:00:00z ", 0),
        ("2024-07-01T08:00:00.000000007", 7),
        ("20240701T080000.000000007Z", 7),
        ("2024-07-01T07:59:60.5Z", 500_000_000),
        (datetime(2024, 7, 1, 8, 0, 0, 3), 3000),
        (datetime(2024, 7, 1, 16, tzinfo=timezone(timedelta(hours=8))), 0),
        (np.int64(EIGHT_NS + 1), 1),
    ],
)
def test_times_keep_their_nanoseconds(time, after_ns):
    assert Pulse("A", time).time_ns == EIGHT_NS + after_ns


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.integers(-6 * 10**17, 7 * 10**18))
def test_a_time_survives_being_written_and_read(time_ns):
    assert to_iso(time_ns) == f"{np.datetime64(time_ns, 'ns')}Z"
    assert Pulse("A", to_iso(time_ns)).time_ns == time_ns


@pytest.mark.parametrize(
    ("field", "spellings", "meaning"),
    [
        ("polarity", [1, 1.0, "1", "+1", "+", "Positive", "正"], 1),
        ("polarity", [-1, "-1", "-", " NEGATIVE ", "负"], -1),
        ("polarity", [None, "", 0], None),
        ("type", ["CG", "cg", "地闪"], "CG"),
        ("type", ["IC", "Ic", "云闪"], "IC"),
    ],
)
def test_spellings(field, spellings, meaning):
    assert {getattr(Pulse("A", 0, **{field: spelling}), field) for spelling in spellings} == {meaning}


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *(("time", time) for time in ["2024-07-01", "2024-02-30T08:00:00Z", "2024-07-01T08:00:00.1234567891Z", None]),
        *(("time", time) for time in ["2024-07-01T08:00:00+25:00", "0001-01-01T00:00:00+08:00", 1.7e9, True, 2**63]),
        ("time", datetime(9999, 1, 1, tzinfo=UTC)),
        *(("polarity", polarity) for polarity in [2, True, "up", [1], float("nan")]),
        *(("bearing_deg", bearing) for bearing in [float("nan"), 999, "12"]),
        ("type", "cloud"),
        ("station", 3),
    ],
)
def test_a_bad_value_is_refused_by_name(field, value):
    with pytest.raises(InputError) as refusal:
        Pulse(**{"station": "A", "time": 0, field: value})
    assert refusal.value.field == field


@pytest.mark.parametrize(
    ("network", "options", "field", "code"),
    [
        (FIVE, None, "pulses.1.station", "unknown_station"),
        (Network([*FIVE, Station("S2 ", 30, 110)]), None, "stations.5.name", "duplicate"),
        (FIVE, Settings(method="bound"), "method", "invalid_choice"),
    ],
)
def test_names_and_method_are_checked(network, options, field, code):
    with pytest.raises(InputError) as refusal:
        locate(network, [Pulse("S1", 0), Pulse("S9", 0)], options)
    assert (refusal.value.field, refusal.value.code) == (field, code)
