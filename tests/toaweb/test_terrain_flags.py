import json

import pytest

from tests.errormaps.api.test_terrains import REQUEST
from tests.errormaps.formats.readers.test_heights import hgt, surveyed, tiff
from toaweb.cli import main
from toaweb.client import Client


def test_the_command_and_the_client_give_the_same_figures_over_a_terrain(server, tmp_path, capsys):
    tile, request = tmp_path / "N30E110.hgt", tmp_path / "request.json"
    tile.write_bytes(hgt(30, 110).tobytes())
    service = Client(server.url)
    terrain = service.upload_terrain(tile)
    request.write_text(json.dumps(REQUEST | {"terrain": terrain.id}))
    assert main(["evaluate", str(request), "--terrain", str(tile), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)["result"]
    evaluation = service.submit(**REQUEST, terrain=terrain).wait()
    assert printed["error_km"] == evaluation.data["result"]["error_km"]
    assert all(path["terrain_delay_us"] > 0 for path in evaluation.point(30.3, 110.3, paths=True)["paths"])


def test_the_command_names_the_flag_that_reads_feet(tmp_path, capsys):
    (tmp_path / "dem.tif").write_bytes(tiff(surveyed() * 10))
    with pytest.raises(SystemExit, match="2"):
        main(["evaluate", "rectangle5", "--terrain", str(tmp_path / "dem.tif"), "--lang", "en"])
    assert "--terrain-unit feet" in capsys.readouterr().err
