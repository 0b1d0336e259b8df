import io
import json
import subprocess
import sys

import openpyxl
import pytest

from tests.conftest import PAPER_FIVE
from tests.servers import ROOT, environment
from toaweb.cli import main
from toaweb.cli.evaluate import command
from toaweb.cli.evaluate.request import _usable

QUICK = ["--trials", "50", "--grid-step-deg", "0.25"]
CSV = "name,lat,lon\n" + "".join(f"站{n},{lat},{lon}\n" for n, (lat, lon) in enumerate(PAPER_FIVE))


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """run(*words) gives the exit status, standard output and standard error. The database is out of reach."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LC_ALL", "C.UTF-8")

    def evaluate(*words):
        try:
            status = main(["evaluate", *words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return evaluate


def test_a_preset_prints_its_radii_beside_the_published_ones(run):
    status, out, _ = run("rectangle5")
    strict, wide = (line.split() for line in out.splitlines() if line.startswith("under "))
    assert (status, strict[-2], wide[-5]) == (0, "154.36", "≥")
    assert float(strict[-4]) == pytest.approx(154.36, rel=0.025)
    assert "Warning: The area under 5 km reaches the edge" in out
    assert "Published" not in run("--preset", "rectangle5", *QUICK)[1]
    assert "等效半径" in run("--lang", "zh", "rectangle5", *QUICK)[1]
    assert "rectangle5" in run("--list-presets")[1]


def test_flags_win_over_a_request_and_the_output_runs_again(run, tmp_path, layout):
    request = layout | {"name": "方案", "range_km": 400, "seed": 3, "detection": {"median_ka": 20}}
    (tmp_path / "request.json").write_text(json.dumps(request, ensure_ascii=False), "gb18030")
    (tmp_path / "area.json").write_text('{"type": "Polygon", "coordinates": [[[115,38],[117,38],[117,40],[115,38]]]}')
    flags = "--seed 4 --detection-sigma-ln 0.5 --thresholds-km 0.5,2 3 --grid 37 41 114 118 --grid-step-deg 0.5"
    status, out, _ = run("request.json", "--json", "--region", "area.json", *flags.split())
    first = json.loads(out)
    settings = first["settings"]
    assert (status, first["name"], settings["range_km"], settings["seed"]) == (0, "方案", 400, 4)
    assert (settings["detection"]["median_ka"], settings["detection"]["sigma_ln"]) == (20, 0.5)
    assert (settings["thresholds_km"], list(settings["grid"].values())) == ([0.5, 2, 3], [37, 41, 114, 118, 0.5])
    assert first["result"]["region"]["area_km2"] > 0
    (tmp_path / "again.json").write_text(out, "utf-8")
    assert json.loads(run("again.json", "--json")[1])["result"]["coverage"] == first["result"]["coverage"]


def test_standard_input_may_hold_a_list_or_a_request(run, monkeypatch, layout):
    for text, trials in ((CSV, 1000), (json.dumps(layout), 200)):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        evaluation = json.loads(run("-", "--json", "--grid-step-deg", "0.5")[1])
        assert (len(evaluation["stations"]), evaluation["settings"]["trials"]) == (5, trials)


def test_out_never_overwrites_its_input_and_a_long_run_shows_progress(run, tmp_path, monkeypatch):
    monkeypatch.setattr(command, "QUIET_SECONDS", 0)
    (tmp_path / "stations.csv").write_text(CSV, "utf-8")
    status, _, err = run("stations.csv", "--out", ".", *QUICK)
    assert (status, (tmp_path / "stations.csv").read_text("utf-8")) == (0, CSV)
    assert "not overwritten" in err
    assert "Evaluating 100%" in err
    assert (tmp_path / "report.pdf").exists()


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        ("", 2, "Name one station file or one preset"),
        ("rectangel5", 2, "The presets are: triangle4"),
        (".", 2, "Is a directory"),
        ("rectangle5 --trials 100001", 2, "trials: 100,001 trials are too many; the limit is 100,000"),
        ("rectangle5 --grid-step-deg 0.0001", 2, "the limit is 4,000,000"),
        ("rectangle5 --grid-step-deg 0", 2, "grid.step_deg: "),
        ("rectangle5 --grid -10 -20 0 1", 2, "grid.north: "),
        ("rectangle5 --range-km nan", 2, "range_km: "),
        ("rectangle5 --bearing-error-deg 1", 2, "Choose weighted or bound"),
        ("rectangle5 --region missing.kml", 2, "No such file"),
        ("misspelt.json", 2, "Did you mean “trials”"),
        ("three.csv", 2, "Too few stations"),
        ("rectangle5 --out three.csv", 1, "Cannot write to three.csv"),
    ],
)
def test_a_fault_is_named_with_no_figures(run, tmp_path, layout, words, status, said):
    (tmp_path / "misspelt.json").write_text(json.dumps({"stations": layout["stations"], "trails": 5}))
    (tmp_path / "three.csv").write_text("".join(CSV.splitlines(keepends=True)[:4]), "utf-8")
    got, out, err = run(*words.split())
    assert (got, out) == (status, "")
    assert said in err


def test_a_workbook_gives_every_export_with_no_database_on_a_western_console(tmp_path):
    book = openpyxl.Workbook()
    for row in [("站名", "纬度", "经度"), *((f"站{n}", *place) for n, place in enumerate(PAPER_FIVE))]:
        book.active.append(row)
    book.save(tmp_path / "河北.xlsx")
    words = [sys.executable, "-m", "toaweb", "evaluate", tmp_path / "河北.xlsx", "--out", tmp_path / "a" / "b", *QUICK]
    variables = environment(tmp_path / "data", PYTHONIOENCODING="cp1252", LC_ALL="C.UTF-8")
    done = subprocess.run(words, cwd=ROOT, env=variables, capture_output=True, encoding="cp1252")
    assert done.returncode == 0, done.stderr
    assert ">= " in done.stdout
    names = "contours.geojson evaluation.json grid.csv layers.gpkg map.kmz map.png raster.tif"
    names += " report.docx report.pdf stations.csv"
    assert sorted(path.name for path in (tmp_path / "a" / "b").iterdir()) == names.split()
    assert not list(tmp_path.glob("data/*sqlite*"))


def test_a_real_network_says_why_it_fails_and_judges_its_key_places(run, tmp_path):
    places = tmp_path / "airports.csv"
    places.write_text("name,lat,lon\nNear,39.1,116.1\nRemote,42,119\n")
    real = ["--starting-point", "real", "--method", "bound", "--detection-min-efficiency", "0.5"]
    text = " ".join(run("rectangle5", *real, "--key-places", str(places), *QUICK)[1].split())
    for words in ("Median location error", "Uptime: 95%", "fails on efficiency alone", "Near Pass", "Remote Fail"):
        assert words in text


def test_an_uptime_column_is_passed_over_by_the_method_that_cannot_use_it():
    stations = [{"name": "A", "availability": 0.85, "noise_ka": 0.3}]
    assert _usable(stations, {}) == [{"name": "A"}]
    assert _usable(stations, {"method": "bound"}) == [{"name": "A", "availability": 0.85}]
    assert _usable(stations, {"method": "bound", "detection": {}}) == stations
