"""`toaweb serve` by itself, on SQLite."""

import pytest

from tests.deployment.jobs import HUGE, LARGE, SMALL, STATIONS, assert_undisturbed
from tests.deployment.planner import Planner
from tests.servers import Server

STUDY = {"kind": "outage", "stations": STATIONS, "settings": {"grid": LARGE["grid"], "trials": 12_000}}


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    # With this lease, a restart that waited for its old claims to run out would never finish.
    running = Server(tmp_path_factory.mktemp("embedded"), TOAWEB_LEASE_SECONDS=3600, TOAWEB_THREADS=1)
    yield running
    running.stop()


def test_a_small_job_passes_a_huge_one(embedded):
    planner = Planner(embedded.url)
    huge = planner.submit(HUGE)
    assert_undisturbed(planner, planner.submit(SMALL), SMALL)
    assert planner.read(huge)["status"] in ("queued", "running")
    assert planner.delete(huge).status_code == 204


def test_killed_mid_job_and_restarted_it_finishes_everything(embedded):
    planner = Planner(embedded.url)
    large = planner.under_way(planner.submit(LARGE))
    study = planner.under_way(planner.submit(STUDY, "studies"))
    progress = planner.read(large)["progress"]
    small = planner.submit(SMALL)
    embedded.kill()
    embedded.start()

    assert "fell silent in attempt 1" in embedded.log()
    assert planner.read(large)["progress"] >= progress
    assert_undisturbed(planner, small, SMALL)
    assert_undisturbed(planner, large)
    recovered, undisturbed = planner.ended(study), planner.ended(planner.submit(STUDY, "studies"))
    assert recovered["result"]["rows"] == undisturbed["result"]["rows"]
    assert planner.read("evaluations/")["count"] == 2
