"""A server on a small disk of its own, which only its private mount namespace sees."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from tests.deployment.jobs import GRID, SMALL, STATIONS, STUDY
from tests.deployment.planner import Planner
from tests.servers import Server, wait_until

LARGE_MAP = {"stations": STATIONS, "method": "bound", "grid": GRID | {"step_deg": 0.02}}


@pytest.fixture
def cramped(tmp_path, gate):
    """The server, and its disk as seen from here."""
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = f"unshare --map-root-user --mount sh -c 'mount -t tmpfs -o size=24m none {disk} && echo mounted && cat'"
    with subprocess.Popen(f"exec {mount}", shell=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            pytest.skip("This kernel gives no private mounts; tests/errormaps/store/test_disk.py stands in")
        inside = ("nsenter", "--target", str(holder.pid), "--user", "--mount", "--preserve-credentials", "--wd=.")
        server = Server(tmp_path, (*inside, sys.executable, "-m", "toaweb"), TOAWEB_DATA_DIR=disk, **gate.variables)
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
