"""A station whose clock is far out matches no stroke, and is named."""

import numpy as np
import pytest

from locator import Station
from locator.earth import GEOD
from locator.strokes import Pulse, locate

PLACES = [(39, 116), (39.9, 114.8), (39.9, 117.2), (38.1, 117.1), (38.1, 114.9), (40.3, 116)]
STATIONS = [Station(f"S{number}", *place) for number, place in enumerate(PLACES, 1)]
ROLLOVER_S = 1024 * 7 * 86_400


@pytest.mark.parametrize(
    ("late_s", "expected"),
    [
        (0, {}),
        (-1, {"clock_seconds_off": "S3 (-1 s)"}),
        (18, {"clock_seconds_off": "S3 (+18 s)"}),
        (8 * 3600, {"clock_seconds_off": "S3 (+28,800 s)"}),
        (-ROLLOVER_S, {"clock_rolled_over": "S3"}),
        (-ROLLOVER_S + 2, {"clock_rolled_over": "S3"}),
        (0.25, {"stations_unmatched": "S3"}),
    ],
)
def test_the_station_and_its_fault_are_named(late_s, expected):
    strokes = np.random.default_rng(0).uniform((38.5, 115, 0), (39.8, 117, 20), (12, 3))
    pulses = [
        Pulse(
            one.name,
            1_719_820_800 * 10**9
            + round(seconds * 1e9 + GEOD.inv(lon, lat, one.lon, one.lat)[2] / 0.299792458)
            + round(late_s * 1000) * 10**6 * (one.name == "S3"),
        )
        for lat, lon, seconds in strokes
        for one in STATIONS
    ]
    located = locate(STATIONS, pulses)
    assert len(located.events) == 12
    assert {code: message.params["names"] for code, message in located.warnings.items()} == expected
