"""A catalogue gives the same share of strokes from the command and from the client."""

import json

import numpy as np
import pytest

from toaweb.cli import main
from toaweb.client import ApiError, Client

ROWS = np.random.default_rng(0).normal((39.5, 117), 1.5, (400, 2)).round(4)


@pytest.fixture
def files(tmp_path):
    paths = [tmp_path / "七月.csv", tmp_path / 'b "2".csv']
    for path, rows in zip(paths, np.split(ROWS, 2), strict=True):
        lines = [f"2024-07-0{1 + n % 2},{lat},{lon}\n" for n, (lat, lon) in enumerate(rows)]
        path.write_text("date,lat,lon\n" + "".join(lines))
    return paths


def test_the_command_and_the_client_agree(files, server, capsys):
    flags = [word for path in files for word in ("--catalogue", str(path))]
    assert main(["evaluate", "rectangle5", "--method", "bound", "--json", *flags, "--catalogue-end", "2024-07-01"]) == 0
    out, err = capsys.readouterr()
    result = json.loads(out)["result"]
    assert (result["stroke_count"], "Strokes kept: 200." in err) == (200, True)

    client = Client(server.url)
    catalogue = client.upload_catalogue(files, end="2024-07-01")
    evaluation = client.submit(**client.preset("rectangle5"), method="bound", catalogue=catalogue)
    assert catalogue.data["filename"] == "七月.csv (+1)"
    assert 0 < evaluation.coverage(1).stroke_fraction == result["coverage"][0]["stroke_fraction"] < 1
    catalogue.delete()
    with pytest.raises(ApiError, match="no catalogue with this id"):
        client.submit(evaluation.stations, **evaluation.settings)


def test_the_command_names_the_flag_that_answers_a_question(tmp_path, capsys):
    (path := tmp_path / "bare.csv").write_text("10.5,50.25\n11.75,51.5\n")
    with pytest.raises(SystemExit, match="2"):
        main(["evaluate", "rectangle5", "--catalogue", str(path)])
    assert "--catalogue-column-order lon_lat" in capsys.readouterr().err


def test_the_server_takes_a_catalogue_far_past_the_limit_of_other_bodies(start_server, files):
    server = start_server(TOAWEB_MAX_BODY_BYTES="1000")
    files[0].write_text(files[0].read_text() + (" " * 999 + "\n") * 3000)
    assert Client(server.url).upload_catalogue(files[0]).data["count"] == 200
