import csv
import io
import json
from pathlib import Path

import pytest

from benchmarks.storms import scatter, simulate
from locator.strokes.times import to_iso
from tests.locator.strokes.arrays import ARRAY, record
from tests.locator.strokes.recordings import CENTRE, FIVE, SHARED, THREE, exact, with_offsets
from toaweb.cli import main
from toaweb.client import Client

COMMAND = ["locate", "stations.csv", "pulses.csv"]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    """A stroke, one that only three stations heard, and a stray on row 10. One station's name looks like a formula."""
    monkeypatch.chdir(tmp_path)
    pulses = exact(FIVE, 39.3, 116.4) + exact(THREE, 40.6, 118.1, 1e6) + exact(FIVE, 39, 116, 2e6)[:1]
    stations = ["name,lat,lon", *(f"{one.name},{one.lat},{one.lon}" for one in FIVE)]
    rows = ["station,time", *(f"{one.station},{to_iso(one.time_ns)[:-1]}" for one in pulses)]
    for name, lines in [("stations.csv", stations), ("pulses.csv", rows)]:
        Path(name).write_text("\n".join(lines).replace("S1", "=S1") + "\n")


def test_events_are_printed_as_csv_and_the_unmatched_apart(capsys):
    assert main(COMMAND) == 0
    printed = capsys.readouterr()
    first, second = csv.DictReader(io.StringIO(printed.out))
    assert (float(first["lat"]), float(first["lon"])) == pytest.approx((39.3, 116.4), abs=1e-5)
    assert first["time"].startswith("2024-07-01T08:00:00.1234567")
    assert (first["ambiguous"], first["other_lat"], first["stations"]) == ("false", "", "'=S1;S3;S4;S2;S5")
    assert (second["ambiguous"], float(second["other_lat"])) == ("true", pytest.approx(40.6, abs=1e-3))
    assert "Times without a zone are taken as UTC." in printed.err
    assert "Pulses: 9. Strokes: 2 (ambiguous: 1). Unmatched: 1." in printed.err
    assert "Row 10: '=S1' at 2024-07-01T08:00:02.123456789Z, no_match" in printed.err


def test_json_with_settings_and_a_zone(capsys):
    assert main([*COMMAND, "--json", "--method", "linear", "--min-stations", "4", "--zone", "UTC+8"]) == 0
    reply = json.loads(capsys.readouterr().out)
    assert [(event["method"], event["time"][:19]) for event in reply["events"]] == [("linear", "2024-07-01T00:00:00")]
    assert [one["row"] for one in reply["unmatched"]] == [7, 8, 9, 10]


def test_files_are_written_and_messages_can_be_chinese(capsys):
    assert main([*COMMAND, "--out", "events.json", "--unmatched", "left.csv", "--lang", "zh-hans"]) == 0
    assert len(json.loads(Path("events.json").read_text("utf-8"))["events"]) == 2
    assert (
        Path("left.csv").read_text("utf-8-sig").splitlines()[1] == "8,10,'=S1,2024-07-01T08:00:02.123456789Z,no_match"
    )
    printed = capsys.readouterr()
    assert (printed.out, "未匹配" in printed.err) == ("", True)


def test_a_bad_row_stops_the_run_unless_it_may_be_skipped(capsys):
    Path("pulses.csv").write_text(Path("pulses.csv").read_text() + "S9,2024-07-01T08:00:00.5Z\n")
    with pytest.raises(SystemExit, match="2"):
        main(COMMAND)
    assert "Row 11: the station list has no station named “S9”" in capsys.readouterr().err
    assert main([*COMMAND, "--skip-bad-rows"]) == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([*COMMAND, "--out", "pulses.csv"], "named twice"),
        ([*COMMAND, "--timing-error-us", "nan"], "timing_error_us: A finite number"),
        ([*COMMAND, "--zone", "CST"], "offset from UTC"),
        (["locate", "stations.csv", "nowhere.csv"], "nowhere.csv: No such file"),
    ],
)
def test_refusals(arguments, words, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)
    assert words in capsys.readouterr().err


def write_recording():
    """Receivers that share sites, of which the third is 40 µs late."""
    storm = simulate(with_offsets(SHARED, [40 * (k == 2) for k in range(len(SHARED))]), scatter(CENTRE, 200, 40))
    Path("stations.csv").write_text("name,lat,lon\n" + "".join(f"{s.name},{s.lat},{s.lon}\n" for s in SHARED))
    Path("pulses.csv").write_text("".join(f"{one.station},{to_iso(one.time_ns)}\n" for one in storm.pulses))
    return storm


def test_one_flag_writes_a_plan_with_the_measured_values_that_evaluates(capsys):
    write_recording()
    assert main([*COMMAND, "--plan", "plan.json"]) == 0
    assert "! 'S3': offset +" in capsys.readouterr().err
    stations = {one["name"]: one for one in json.loads(Path("plan.json").read_text())["stations"]}
    assert (len(stations), stations["S3"]["time_offset_us"]) == (12, pytest.approx(40, abs=1))
    assert main(["evaluate", "plan.json", "--method", "bound"]) == 0


def test_no_plan_is_written_from_too_few_strokes(capsys):
    with pytest.raises(SystemExit, match="1"):
        main([*COMMAND, "--plan", "plan.json"])
    assert "nothing was measured" in capsys.readouterr().err
    assert not Path("plan.json").exists()


def test_the_client_locates_a_file_and_pulses_as_the_command_does(server, capsys):
    storm, client = write_recording(), Client(server.url)
    assert main([*COMMAND, "--calibrate", "--json"]) == 0
    expected = json.loads(capsys.readouterr().out)["calibration"]
    assert client.locate(SHARED, "pulses.csv", calibrate=True)["calibration"] == expected
    assert client.locate(SHARED, storm.pulses, calibrate=True)["calibration"] == expected
    with pytest.raises(ValueError, match="no station named “T2”"):
        client.locate(SHARED[:-1], "pulses.csv")


def test_sources_aloft_get_their_altitudes(capsys):
    rows = "".join(f"{one.name},{one.lat},{one.lon},{one.altitude_m}\n" for one in ARRAY)
    Path("stations.csv").write_text("name,lat,lon,altitude_m\n" + rows)
    pulses, _ = record(ARRAY, [(39.1, 116.1, 9.5)], noise_us=0)
    Path("pulses.csv").write_text("".join(f"{one.station},{to_iso(one.time_ns)}\n" for one in pulses))
    assert main([*COMMAND, "--source-altitude-km", "7", "--timing-error-us", "0.05"]) == 0
    (row,) = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert (float(row["altitude_km"]), float(row["vertical_error_km"]) < 0.1) == (pytest.approx(9.5, abs=0.003), True)


def test_messages_follow_the_users_language(monkeypatch, capsys):
    monkeypatch.setenv("LC_ALL", "zh_CN.UTF-8")
    assert main(COMMAND) == 0
    assert "脉冲" in capsys.readouterr().err
