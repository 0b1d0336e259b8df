"""Heights, receivers' thresholds, offsets and active flags."""

import json

import numpy as np
import pytest

from errormaps.formats.writers.tables import stations_csv
from locator import Grid, Network, Scenario, Settings, Station, evaluate
from tests.errormaps.formats.readers.samples import read, table

LMA = """Lightning Mapping Array analyzed data
Active stations: B R
Sta_info: G  Old Mill   33.7555310  -101.6797480   992.00   26 3  3
Sta_info: B  Biggin     33.7517670  -102.0715704  1007.59   26 3  3
Sta_info: R  Roosevelt  33.5737290  -101.6929850   960.00   26 3  3
*** data ***
"""


def test_a_mapping_array_brings_heights_and_flags_but_not_its_corrected_delays():
    imported = read(LMA)
    assert imported.stations[0] == {"name": "Old Mill", "lat": 33.755531, "lon": -101.679748, "altitude_m": 992}
    assert (imported.inactive, imported.reading["mapping_array"]) == ([0], True)
    assert [station["name"] for station in imported.active_stations] == ["Biggin", "Roosevelt"]
    assert read(json.dumps(imported.to_dict())).inactive == [0]


def test_inactive_stations_that_are_asked_for_are_taken():
    imported = read(LMA, group=("active", "inactive"))
    assert (len(imported.stations), imported.inactive) == (3, [])


@pytest.mark.parametrize(
    ("heading", "cell", "values"),
    [
        ("alt", "339.09", {"altitude_m": 339.09}),
        ("ELEV(M)", "+0000.0", {"altitude_m": 0}),
        ("Elevation (ft)", "1,000", {"altitude_m": 304.8}),
        ("观测场拔海高度(米)", "-154", {"altitude_m": -154}),
        ("海拔(0.1米)", "4330", {"altitude_m": 433}),
        ("海拔", "36489", {}),
        ("altitude_m", "-999.9", {}),
        ("antenna height", "10", {}),
        ("气压传感器海拔高度", "10", {}),
        ("threshold", "-82.0", {"threshold_dbm": -82}),
        ("阈值(dBm)", "-75", {"threshold_dbm": -75}),
        ("threshold (dBW)", "-110", {}),
        ("clock offset (ns)", "-250", {"time_offset_us": -0.25}),
        ("测向偏差(度)", "0", {"bearing_offset_deg": 0}),
    ],
)
def test_own_values_come_from_columns(heading, cell, values):
    imported = read(f"name;lat;lon;{heading}\nA;38.85;115.5;{cell}\n")
    assert (imported.stations, imported.problems) == ([{"name": "A", "lat": 38.85, "lon": 115.5, **values}], [])
    assert imported.reading["mapping_array"] == ("threshold_dbm" in values)


@pytest.mark.parametrize(
    ("heading", "on", "off", "inactive"),
    [
        ("active", "1", "0", [1]),
        ("Enabled", "TRUE", "FALSE", [1]),
        ("active", "A", "NA", [1]),
        ("active", "", "no", [1]),
        ("运行状态", "正常", "停用", [1]),
        ("status", "1", "0", []),
        ("status", "built", "planned", []),
    ],
)
def test_a_column_switches_stations_off(heading, on, off, inactive):
    text = f"name,lat,lon,{heading}\nX,,,{off}\nA,38.85,115.5,{on}\nB,40.8,114.9,{off}\nC,39.65,118.15,{on}\n"
    assert read(text).inactive == inactive


def test_heights_leave_the_figures_of_ground_strokes_as_they_were():
    def errors(header, row):
        network = Network([Station(**station) for station in read(table(header, row)).stations])
        settings = Settings(method="weighted", bearing_error_deg=1, trials=20)
        return evaluate(network, Grid(38, 41, 114, 118, 1), settings).mean_error_km

    flat, high = errors("lat,lon", "{lat},{lon}"), errors("lat,lon,海拔", "{lat},{lon},{n}500")
    assert np.isfinite(flat).any()
    np.testing.assert_array_equal(flat, high)


def test_the_stations_csv_of_the_release_still_imports():
    text = "name,lat,lon,timing_error_us,bearing_error_deg,range_km,threshold_ka,settings\r\n"
    text += "'=A,38.5,115.5,0.2,,,,seed=0\r\n"
    assert read(text).stations == [{"name": "=A", "lat": 38.5, "lon": 115.5, "timing_error_us": 0.2}]


def test_new_values_follow_the_released_columns_and_come_back():
    own = {"time_offset_us": -1.5, "bearing_offset_deg": 0.0, "altitude_m": 999.9, "threshold_dbm": -80.0}
    stations = [
        Station("<b>A</b>", 38, 115, **own),
        Station("B", 39, 115),
        Station("C", 39, 116),
        Station("D", 38, 117),
    ]
    data = stations_csv(Scenario(Network(stations), Grid(38, 39, 115, 116, 1), Settings()), "1")
    assert data.decode().split(",")[7] == "settings"
    assert [Station(**station) for station in read(data).stations] == stations
