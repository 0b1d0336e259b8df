import json
import math
import subprocess
import sys

import pytest

from locator import InputError, Scenario

FIVE = [(39, 116), (39.9, 114.8), (39.9, 117.2), (38.1, 117.1), (38.1, 114.9)]


def stations(places, **sensor):
    return [{"lat": lat, "lon": lon, **sensor} for lat, lon in places]


def grid(**changes):
    return {"south": 35, "north": 42, "west": 112, "east": 119, "step_deg": 0.1} | changes


@pytest.mark.parametrize(
    ("body", "field", "code"),
    [
        ({"stations": []}, "stations", "too_few"),
        ({"stations": stations(FIVE[:3])}, "stations", "too_few"),
        ({"stations": stations(FIVE[:3]), "method": "weighted"}, "stations", "too_few"),
        ({"stations": stations([*FIVE, FIVE[1]])}, "stations.5", "coincident"),
        ({"stations": stations([*FIVE, (10, 180), (10, -180)])}, "stations.6", "coincident"),
        ({"stations": stations((38 + i / 2, 116) for i in range(5))}, "stations", "collinear"),
        ({"stations": stations((39, 115 + i / 2) for i in range(5))}, "stations", "collinear"),
        ({"stations": stations((38 + i / 2, 115 + i / 2) for i in range(5))}, "stations", "collinear"),
        ({"stations": stations(place[::-1] for place in FIVE)}, "stations.0.lat", "swapped"),
        ({"stations": stations([*FIVE, (39, math.nan)])}, "stations.5.lon", "invalid"),
        ({"stations": stations([*FIVE, (39, 190)])}, "stations.5.lon", "out_of_range"),
        ({"stations": stations(FIVE, range_km=0)}, "stations.0.range_km", "out_of_range"),
        ({"stations": stations(FIVE, bearing_error_deg=1)}, "stations.0.bearing_error_deg", "needs_other_method"),
        ({"bearing_error_deg": 1}, "bearing_error_deg", "needs_other_method"),
        ({"method": "best"}, "method", "invalid_choice"),
        ({"timing_error_us": -1}, "timing_error_us", "out_of_range"),
        ({"timing_error_us": None}, "timing_error_us", "invalid"),
        ({"trials": True}, "trials", "invalid"),
        ({"trials": 10.5}, "trials", "invalid"),
        ({"seed": 10**400}, "seed", "invalid"),
        ({"min_stations": 3}, "min_stations", "out_of_range"),
        ({"min_stations": 6}, "min_stations", "too_few"),
        ({"thresholds_km": []}, "thresholds_km", "out_of_range"),
        ({"thresholds_km": [1, 0]}, "thresholds_km.1", "out_of_range"),
        ({"detection": {"min_efficiency": 80}}, "detection.min_efficiency", "out_of_range"),
        ({"grid": grid(north=30)}, "grid.north", "invalid"),
        ({"grid": grid(step_deg=0)}, "grid.step_deg", "out_of_range"),
        ({"grid": grid(south=112, west=35)}, "grid.south", "swapped"),
    ],
)
def test_bad_input_names_its_field_and_cause(body, field, code):
    with pytest.raises(InputError) as refusal:
        Scenario.from_dict({"stations": stations(FIVE)} | body)
    assert (refusal.value.field, refusal.value.code) == (field, code)
    assert str(refusal.value).startswith(f"{field}: ")


def test_a_scenario_survives_json():
    region = {"type": "Polygon", "coordinates": [[[115, 38], [117, 38], [116, 40], [115, 38]]]}
    body = {"stations": stations(FIVE[:2], bearing_error_deg=1), "method": "bound", "detection": {}, "region": region}
    scenario = Scenario.from_dict(body)
    assert Scenario.from_dict(json.loads(json.dumps(scenario.to_dict()))) == scenario


def test_the_library_runs_without_the_service():
    program = (
        "import sys, locator; from locator.presets import PRESETS;"
        "print(round(locator.evaluate(PRESETS['rectangle5'].network).coverage(1).equivalent_radius_km, -1));"
        "print({'django', 'celery'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["150.0", "set()"]
