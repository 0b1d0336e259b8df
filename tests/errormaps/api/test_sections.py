import numpy as np
import pytest

from locator.inputs.scenario import station_to_dict
from tests.locator.layouts import mapping_array

BODY = {
    "stations": [station_to_dict(station) for station in mapping_array((30, 180))],
    "method": "bound",
    "timing_error_us": 0.05,
    "source_altitude_km": 7,
    "vhf": {},
    "thresholds_km": [0.1],
    "grid": {"south": 29, "north": 31, "west": 179, "east": -179, "step_deg": 0.25},
}
LINE = {"start": {"lat": 30.25, "lon": 179.75}, "end": {"lat": 30, "lon": -176}}
QUERY = {f"{side}_{axis}": value for side, place in LINE.items() for axis, value in place.items()}


@pytest.mark.parametrize("sensors", [{}, {"availability": 0.97, "error_measure": "median", "trials": 64}])
def test_a_section_agrees_with_the_map_and_ends_at_the_horizon(sensors, api, finish):
    url = f"/api/v1/evaluations/{finish(BODY | sensors)['id']}/"
    section = api.get(url + "section/", QUERY).json()
    assert section == api.post("/api/v1/section/", BODY | sensors | {"line": LINE}).json()
    point = api.get(url + "point/", LINE["start"]).json()
    row = section["altitudes_km"].index(7)
    assert (section["values"][row][0], section["covered"][row][0]) == (point["vertical_error_km"], True)
    assert section["lowest_altitude_km"][0] == point["lowest_altitude_km"]
    seen = np.array(section["altitudes_km"])[:, None] >= section["lowest_altitude_km"]
    assert np.array_equal(np.isfinite(np.array(section["values"], dtype=float)), seen)
    assert 0.5 < seen.mean() < 0.9


@pytest.mark.parametrize(
    ("change", "refused"),
    [
        ({"source_altitude_km": None, "vhf": None}, ("source_altitude_km", "needs_altitude")),
        ({"line": LINE | {"end": LINE["start"]}}, ("line.end", "coincident")),
        ({"line": LINE | {"end": {"lat": 116, "lon": 30}}}, ("line.end.lat", "swapped")),
        ({"layer": "height"}, ("layer", "invalid_choice")),
    ],
)
def test_a_bad_section_is_refused(change, refused, api, refusal):
    assert refusal(api.post("/api/v1/section/", BODY | {"line": LINE} | change)) == refused
