"""A server on a small disk of its own, which only its private mount namespace sees."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from tests.deployment.jobs import GRID, SMALL, STATIONS, STUDY
from tests.deployment.planner import Planner
from tests.errormaps.formats.readers.test_heights import hgt
from tests.servers import Server, wait_until

LARGE_MAP = {"stations": STATIONS, "method": "bound", "grid": GRID | {"step_deg": 0.02}}


@pytest.fixture
def cramped(tmp_path, gate, request):
    """The server, and its disk as seen from here."""
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = f"unshare --map-root-user --mount sh -c 'mount -t tmpfs -o size=24m none {disk} && echo mounted && cat'"
    with subprocess.Popen(f"exec {mount}", shell=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            pytest.skip("This kernel gives no private mounts; tests/errormaps/store/test_disk.py stands in")
        variables = gate.variables | dict.fromkeys(["TOAWEB_DATA_DIR", *getattr(request, "param", [])], disk)
        inside = ("nsenter", "--target", str(holder.pid), "--user", "--mount", "--preserve-credentials", "--wd=.")
        server = Server(tmp_path, (*inside, sys.executable, "-m", "toaweb"), **variables)
        yield server, Path(f"/proc/{holder.pid}/root{disk}")
        server.stop()


def test_on_a_full_disk_work_opens_and_can_be_cancelled_deleted_and_pruned(cramped):
    server, disk = cramped
    planner = Planner(server.url)
    first, second = (f"evaluations/{planner.ended(planner.submit(LARGE_MAP))['id']}/" for _ in range(2))
    study = planner.submit(STUDY, "studies")
    with suppress(OSError), (disk / "filler").open("wb", buffering=0) as filler:
        while True:
            filler.write(bytes(2**16))

    assert planner.fetch(f"{first}contours.geojson").json()["features"]
    assert planner.fetch(f"{first}raster.tif").content.startswith(b"II")
    assert (planner.health()["status"], planner.health()["database"]) == ("degraded", "full")
    refused = planner.post("evaluations/", json=SMALL)
    assert (refused.status_code, refused.json()["errors"][0]["code"]) == (507, "disk_full")
    assert planner.post(f"{study}cancel/").json()["status"] == "cancelled"
    assert planner.delete(second).status_code == 204
    assert "Deleted evaluations: 1" in server.manage("prune", "--days", 0)

    wait_until(lambda: planner.health()["status"] == "ok", what="the freed space to count", pause_seconds=0.2)
    assert planner.ended(planner.submit(SMALL))["status"] == "done"


@pytest.mark.parametrize("cramped", [[], ["TMPDIR"]], indirect=True, ids=["own disk", "shared with temporary files"])
def test_an_upload_that_does_not_fit_is_refused_and_leaves_the_disk_as_it_was(cramped):
    server, disk = cramped
    planner, noise = Planner(server.url), np.random.default_rng(0).integers(1000, 3000, (3601, 3601)).astype(">i2")
    wait_until((disk / "toaweb.sqlite3-reserve").exists, what="the reserve")
    refused = planner.post("terrains/", files={"file": ("N30E110.hgt", noise.tobytes())})
    assert (refused.status_code, "MB on the service's disk" in refused.text) == (507, True)
    assert ((disk / "toaweb.sqlite3-reserve").exists(), planner.health()["status"]) == (True, "ok")
    assert planner.post("terrains/", files={"file": ("N30E110.hgt", hgt(30, 110).tobytes())}).status_code == 201
    assert planner.ended(planner.submit(SMALL))["status"] == "done"
