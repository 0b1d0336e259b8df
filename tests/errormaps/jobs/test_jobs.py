"""An accepted job always ends, and a disturbed job ends with the result of an undisturbed one."""

import threading
import time

import numpy as np
import pytest
from django.db import OperationalError

from errormaps.jobs import broker, claims, lifecycle
from errormaps.jobs.attempt import Attempt
from errormaps.jobs.kinds import KINDS, Kind
from errormaps.models import Block, Comparison, Evaluation, Job, Status, Study, Tile
from errormaps.store import rasters
from errormaps.store.database import writing
from errormaps.work import comparisons, evaluations, removal
from locator import Scenario, evaluate
from locator.computing.tiles import compute_tile
from tests.servers import wait_until

URL = "/api/v1/evaluations/"
SMALL_GRID = {"south": 38, "north": 40, "west": 115, "east": 117, "step_deg": 0.5}


def assert_undisturbed(job, layout):
    scenario = Scenario.from_dict(layout)
    stored = np.hstack(list(rasters.read(job["id"], scenario.grid.size)))
    assert job["status"] == "done"
    np.testing.assert_array_equal(stored, compute_tile(scenario, range(scenario.grid.size)))


def claimed_tile():
    tile = claims.next_tile("short")
    assert claims.claim(tile)
    return tile


def test_the_celery_task_alone_runs_a_job(worker, submit, ended, layout, monkeypatch):
    monkeypatch.setattr(worker, "_drain_once", lambda lane: None)
    assert_undisturbed(ended(submit()), layout)


def test_a_job_ends_though_the_broker_is_down(worker, submit, ended, layout, monkeypatch):
    def refuse(*args, **options):
        raise ConnectionRefusedError

    monkeypatch.setattr("toaweb.celery.app.send_task", refuse)
    monkeypatch.setattr(broker, "_resting_until", 0)
    assert_undisturbed(ended(submit()), layout)


def test_tiles_report_progress_and_add_up_to_the_whole(api, many_tiles, gate, submit, ended, layout):
    job = submit()
    gate.let_through(3)
    gate.wait_for(4)
    running = api.get(f"{URL}{job['id']}/").json()
    assert (running["status"], running["progress"]) == ("running", 3 / 10)
    gate.let_through()
    assert_undisturbed(ended(job), layout)
    assert not Tile.objects.exists()


def test_a_small_job_goes_next_and_large_ones_take_turns(many_tiles, gate, submit, ended):
    first = submit()
    gate.wait_for(1)
    second, small = submit(), submit(grid=SMALL_GRID)
    gate.let_through()
    ended(second)
    assert gate.arrivals[:6] == [job["id"] for job in (first, small, first, second, first, second)]


def test_of_two_workers_that_want_a_tile_one_gets_it(submit):
    submit()
    mine, yours = claims.next_tile("short"), claims.next_tile("short")
    assert (claims.claim(mine), claims.claim(yours)) == (True, False)


def test_a_tile_that_runs_twice_counts_once(many_tiles, submit, ended, layout):
    job = submit()
    while claims.next_tile("short"):
        slow = claimed_tile()
        claims.sweep(lease_seconds=0)
        again = claimed_tile()
        assert again.pk == slow.pk
        assert not claims.renew(slow, 0)
        Attempt(again).run()
        Attempt(slow).run()
    assert_undisturbed(ended(job), layout)
    assert Job.objects.get().tiles_done == 10


def test_a_dead_workers_tile_is_handed_out_again(many_tiles, submit, ended, layout, settings, request):
    settings.TOAWEB_LEASE_SECONDS = 0.5
    job = submit()
    claimed_tile()
    request.getfixturevalue("worker")
    assert_undisturbed(ended(job), layout)


def test_a_heartbeat_keeps_a_slow_tile(gate, submit):
    submit()
    gate.wait_for(1)
    claimed = Tile.objects.get()
    wait_until(lambda: Tile.objects.get().heard > claimed.heard)
    claims.sweep(lease_seconds=60)
    assert Tile.objects.get().claim == claimed.claim


def test_a_tile_that_kills_every_worker_fails_its_job(api, many_tiles, submit, ended):
    job = submit()
    Attempt(claimed_tile()).run()
    for _ in range(3):
        claimed_tile()
        claims.sweep(lease_seconds=0)
    assert "died or fell silent each of the 3 times" in ended(job)["error"]
    assert "工作进程" in api.get(f"{URL}{job['id']}/?lang=zh-hans").json()["error"]
    assert not Tile.objects.exists()
    assert not Block.objects.exists()


@pytest.mark.parametrize(("crashes", "status"), [(2, "done"), (3, "failed")])
def test_a_tile_that_raises_is_tried_three_times(worker, submit, ended, monkeypatch, crashes, status):
    run = evaluations.run_tile
    monkeypatch.setattr(
        evaluations, "run_tile", lambda tile, report: run(tile, report) if tile.attempts > crashes else 1 / 0
    )
    job = ended(submit())
    assert job["status"] == status
    assert status == "done" or "ZeroDivisionError" in job["error"]


def test_a_computed_tile_waits_for_the_database(worker, submit, ended, layout, monkeypatch):
    complete, attempts = claims.complete, []

    def away_once(tile, save):
        attempts.append(tile.attempts)
        if len(attempts) == 1:
            raise OperationalError
        complete(tile, save)

    monkeypatch.setattr(claims, "complete", away_once)
    assert_undisturbed(ended(submit()), layout)
    assert attempts == [1, 1]


@pytest.mark.parametrize("method", ["cancel", "delete"])
def test_a_job_stopped_while_running_leaves_nothing(api, many_tiles, gate, submit, ended, method, caplog):
    job = submit()
    gate.let_through(2)
    gate.wait_for(3)
    url = f"{URL}{job['id']}/"
    assert (api.post(f"{url}cancel/") if method == "cancel" else api.delete(url)).status_code < 300
    gate.let_through()
    assert ended(submit(grid=SMALL_GRID))["status"] == "done"
    assert gate.arrivals.count(job["id"]) == 3
    assert not Block.objects.filter(job=job["id"]).exists()
    assert "ERROR" not in [record.levelname for record in caplog.records]


def test_a_stopping_worker_hands_its_tile_back_without_blame(worker, gate, submit):
    submit()
    gate.wait_for(1)
    worker.stop()
    assert Tile.objects.values_list("claim", "attempts").get() == ("", 0)


def test_held_requests_never_take_every_thread(api, submit, monkeypatch):
    monkeypatch.setattr(lifecycle, "_waiting_places", threading.BoundedSemaphore(0))
    monkeypatch.delattr(lifecycle, "_some_job_ended")
    assert api.get(f"{URL}{submit()['id']}/?wait=20").json()["status"] == "queued"


def run_long(tile, report):
    """A long kind of job, as a study is: it runs until told to stop, or makes children."""
    while tile.job.request.get("endless"):
        report(0.25)
        time.sleep(0.01)
    scenario = Scenario.from_dict(tile.job.request)
    found = evaluate(scenario.network, scenario.grid, scenario.settings)

    def save():
        ids = [evaluations.store_finished(found, parent=tile.job, name=name, compute_seconds=1).id for name in "ab"]
        comparisons.create(Comparison(parent_id=tile.job_id), ids)
        return {"evaluation": ids[0]}

    return save


@pytest.fixture
def submit_long(worker, monkeypatch):
    monkeypatch.setitem(KINDS, "study", Kind(f"{__name__}.run_long", lane="long"))

    def submit(request):
        study = Study(request=request)
        lifecycle.submit(study)
        return study

    return submit


def test_a_long_job_reports_progress_lets_others_by_and_can_be_cancelled(worker, submit_long, finish, layout):
    study = submit_long({"endless": True})
    wait_until(lambda: Study.objects.get().progress == 0.25)
    assert finish(layout)["status"] == "done"
    lifecycle.end(study.id, Status.CANCELLED)
    wait_until(lambda: not worker._busy["long"].locked())


def test_a_long_jobs_children_are_readable_and_go_with_it(api, submit_long, layout):
    study = submit_long(layout)
    child = wait_until(lambda: Study.objects.get().result)["evaluation"]
    assert_undisturbed(api.get(f"{URL}{child}/").json(), layout)
    removal.delete(study)
    assert not Job.objects.exists()
    assert not Comparison.objects.exists()


def test_a_request_that_cannot_be_met_fails_with_the_librarys_words(submit_long, layout):
    submit_long({"stations": layout["stations"][:3]})
    assert "Too few stations" in wait_until(lambda: Study.objects.get().failure)["template"]


def test_only_one_last_attempt_runs_in_a_process_at_a_time(worker, submit, ended, layout):
    with worker._last_attempt:
        with writing():
            suspect = Evaluation(request=Scenario.from_dict(layout).to_dict())
            lifecycle.submit(suspect, [range(29 * 29)])
            Tile.objects.update(attempts=2)
        assert ended(submit())["status"] == "done"
        assert Job.objects.get(pk=suspect.id).status == "queued"
    assert_undisturbed(ended({"id": suspect.id}), layout)
