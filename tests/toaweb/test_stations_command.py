import json

import pytest

from toaweb.cli import main
from toaweb.cli.stations import read_path

LIST = """-6.37,53.24,都柏林,East
-7.51,55.07,Donegal,West
-9.37,53.42,Galway,West
-6.78,52.37,Wexford,East
,,Lost,East
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "list.csv").write_text(LIST, encoding="utf-8")
    return str(tmp_path / "list.csv")


def test_a_question_is_put_as_flags(path, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["stations", path])
    assert "--column-order lon_lat    Longitude first: latitude 53.24" in capsys.readouterr().err


def test_the_stations_are_printed_apart_from_the_account_of_them(path, capsys):
    assert main(["stations", path, "--column-order", "lon_lat", "--group", "East"]) == 0
    printed = capsys.readouterr()
    assert printed.out.splitlines() == [
        "name           lat        lon",
        "都柏林   53.240000  -6.370000",
        "Wexford  52.370000  -6.780000",
    ]
    assert "Latitude is read from column 2" in printed.err
    assert "error: Row 5: a coordinate is missing" in printed.err
    assert "--group-by 4 --group: East (3), West (2)" in printed.err


def test_json_is_what_the_api_answers(path, capsys):
    main(["stations", path, "--columns", "2,1", "--json"])
    assert json.loads(capsys.readouterr().out)["stations"][1] == {"name": "Donegal", "lat": 55.07, "lon": -7.51}


def test_a_refused_table_is_shown_with_its_columns_numbered(tmp_path, capsys):
    (tmp_path / "odd.txt").write_text("Alder~37~52.57~122~14.14\n")
    with pytest.raises(SystemExit, match="2"):
        main(["stations", str(tmp_path / "odd.txt")])
    assert capsys.readouterr().err.splitlines()[-2:] == ["1", "Alder~37~52.57~122~14.14"]
    main(["stations", str(tmp_path / "odd.txt"), "--separator", "numbers", "--columns", "2+3,4+5W,1"])
    assert capsys.readouterr().out.split()[-3:] == ["Alder", "37.876167", "-122.235667"]


def test_other_commands_leave_inactive_stations_out_and_say_so(tmp_path, capsys):
    (tmp_path / "array.csv").write_text("name,lat,lon,active\nA,33.75,-101.68,1\nB,33.47,-101.79,0\n")
    assert [station["name"] for station in read_path(tmp_path / "array.csv", None).stations] == ["A"]
    assert "Inactive stations left out: 1." in capsys.readouterr().err


def test_a_missing_file_is_named(tmp_path, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["stations", str(tmp_path / "absent.csv")])
    assert "absent.csv: No such file" in capsys.readouterr().err
