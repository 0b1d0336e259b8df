import json

import pytest

from toaweb.cli import main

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


def test_a_missing_file_is_named(tmp_path, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["stations", str(tmp_path / "absent.csv")])
    assert "absent.csv: No such file" in capsys.readouterr().err
