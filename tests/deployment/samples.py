"""One small request of each sort that the service stores."""

from tests.deployment.jobs import SMALL

STATIONS = [station | {"name": name} for station, name in zip(SMALL["stations"], ["保定", "=A1", *"CDE"], strict=True)]
SETTINGS = {"grid": SMALL["grid"], "trials": 100}
REGION = {"type": "Polygon", "coordinates": [[[114.5, 37.5], [117.5, 37.5], [117.5, 40.5], [114.5, 40], [114.5, 37.5]]]}
OPERATIONAL = {"stations": STATIONS, **SETTINGS, "region": REGION, "range_km": 350, "detection": {}}
ACROSS_180 = {
    "stations": [{"lat": lat, "lon": lon} for lat, lon in [(-17, 178), (-16, -179), (-19, 179.5), (-18, -178)]],
    "grid": {"south": -20, "north": -15, "west": 177, "east": -177, "step_deg": 0.5},
    "method": "bound",
}
EVALUATIONS = {
    "linear": OPERATIONAL | {"name": "河北, plan A"},
    "weighted": OPERATIONAL | {"name": "With bearings", "method": "weighted", "bearing_error_deg": 1},
    "bound": OPERATIONAL | {"method": "bound", "stations": [STATIONS[0] | {"timing_error_us": 0.2}, *STATIONS[1:]]},
    "across_180": ACROSS_180,
}

OUTAGE = {"kind": "outage", "stations": STATIONS, "settings": SETTINGS}
STUDIES = {
    "baseline": {"kind": "baseline", "baselines_km": [50, 100], "settings": {"trials": 100}},
    "outage": OUTAGE,
    "optimise": {
        "kind": "optimise",
        "stations": STATIONS,
        "add": 1,
        "candidates": [{"lat": lat, "lon": lon} for lat in (37.3, 40.8) for lon in (113.9, 118.2)],
        "settings": SETTINGS | {"method": "bound", "region": REGION},
    },
}
