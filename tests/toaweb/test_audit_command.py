import json

import pytest

from benchmarks.networks import Truth, as_merlin_csv, province, record
from toaweb.cli import main
from toaweb.client import Client

NETWORK = province(6)
QUICK = ["--method", "bound", "--grid-step-deg", "0.2"]


@pytest.fixture
def files(tmp_path):
    stations, strokes = tmp_path / "stations.csv", tmp_path / "strokes.csv"
    stations.write_text("name,lat,lon\n" + "".join(f"{one.name},{one.lat},{one.lon}\n" for one in NETWORK))
    strokes.write_text(as_merlin_csv(record(NETWORK, Truth(down={1: (0, 9)}), 1500)))
    return str(stations), str(strokes)


def test_the_command_writes_a_plan_that_evaluates_and_agrees_with_the_client(files, tmp_path, server, capsys):
    (stations, strokes), out = files, tmp_path / "out"
    assert main(["audit", stations, "--catalogue", strokes, *QUICK, "--out", str(out)]) == 0
    assert "Stations to inspect: S2 (down throughout)." in capsys.readouterr().out
    assert {"report.pdf", "measured.tif", "checks.csv"} < {path.name for path in out.iterdir()}
    result = json.loads((out / "audit.json").read_text("utf-8"))
    assert main(["evaluate", str(out / "fitted.json"), "--catalogue", strokes, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["result"]["coverage"] == result["coverage"]

    client = Client(server.url)
    settings = {"catalogue": client.upload_catalogue(strokes), "method": "bound", "grid": result["grid"]}
    study = client.submit_study("audit", stations=NETWORK.stations, settings=settings)
    assert study.result["parameters"] == result["parameters"]
    assert client.submit(**study.result["fitted"]).coverage(1).corrected_stroke_fraction is not None


def test_without_stations_it_prints_what_was_measured_and_without_columns_it_refuses(files, tmp_path, capsys):
    stations, strokes = files
    assert main(["audit", "--catalogue", strokes]) == 0
    assert "Whole catalogue" in capsys.readouterr().out
    (bare := tmp_path / "bare.csv").write_text("lat,lon\n30.1,111.2\n30.2,111.4\n")
    assert main(["audit", stations, "--catalogue", str(bare)]) == 2
    assert "toaweb audit: catalogue: This catalogue cannot support a fit" in capsys.readouterr().err
