"""An accepted job always ends, and a disturbed job ends with the result of an undisturbed one."""

import time
from datetime import timedelta

import numpy as np
import pytest
from django.db import OperationalError
from django.utils import timezone

from errormaps.jobs import broker, claims, lifecycle, sending
from errormaps.jobs.attempt import Attempt
from errormaps.jobs.kinds import KINDS, STUDY_TASK, Kind
from errormaps.models import Block, Comparison, Job, Study, Tile, new_id
from errormaps.store import rasters
from errormaps.work import comparisons, evaluations, removal
from locator import Scenario, evaluate
from locator.computing.tiles import compute_tile
from tests.servers import wait_until
from toaweb.celery import app

URL = "/api/v1/evaluations/"
SMALL_GRID = {"south": 38, "north": 40, "west": 115, "east": 117, "step_deg": 0.5}


def assert_undisturbed(job, layout):
    scenario = Scenario.from_dict(layout)
    stored = np.hstack(list(rasters.read(job["id"], scenario.grid.size)))
    assert job["status"] == "done"
    np.testing.assert_array_equal(stored, compute_tile(scenario, range(scenario.grid.size)))


def claimed_tile():
    waiting = Tile.objects.filter(claim="").earliest("pk")
    return claims.claim(waiting.job_id, waiting.pk, new_id())


def test_the_celery_task_alone_runs_a_job(worker, submit, ended, layout, many_tiles, monkeypatch):
    monkeypatch.setattr(sending, "send_overdue", lambda: None)
    assert_undisturbed(ended(submit()), layout)


def test_a_job_waits_while_the_broker_is_down_and_ends_when_it_is_back(worker, submit, ended, layout, monkeypatch):
    def refuse(*args, **options):
        raise ConnectionRefusedError

    monkeypatch.setattr(broker, "BACKOFF_SECONDS", 0.05)
    with monkeypatch.context() as down:
        down.setattr(app, "send_task", refuse)
        job = submit()
        assert Job.objects.get().status == "queued"
    assert_undisturbed(ended(job), layout)


def test_a_lost_message_is_published_again(worker, submit, ended, layout, monkeypatch):
    monkeypatch.setattr(sending, "TRANSIT_SECONDS", 0.2)
    with monkeypatch.context() as lossy:
        lossy.setattr(app, "send_task", lambda *args, **options: None)
        job = submit()
    assert_undisturbed(ended(job), layout)


def test_a_message_that_only_waits_is_not_published_again(gate, submit, monkeypatch):
    submit()
    gate.wait_for(1)
    waiting = Tile.objects.get(job=submit()["id"])
    monkeypatch.setattr(sending, "TRANSIT_SECONDS", 0)
    sending.send_overdue()
    assert Tile.objects.get(pk=waiting.pk).sent == waiting.sent


def test_tiles_report_progress_and_add_up_to_the_whole(api, many_tiles, gate, submit, ended, layout):
    job = submit()
    gate.let_through(3)
    gate.wait_for(4)
    running = api.get(f"{URL}{job['id']}/").json()
    assert (running["status"], running["progress"]) == ("running", 3 / 10)
    gate.let_through()
    assert_undisturbed(ended(job), layout)
    assert not Tile.objects.exists()


def test_a_small_job_goes_next_and_large_ones_share_the_worker(many_tiles, gate, submit, ended):
    first = submit()
    gate.wait_for(1)
    second, small = submit(), submit(grid=SMALL_GRID)
    gate.let_through()
    ended(second)
    assert gate.arrivals[1] == small["id"]
    assert [gate.arrivals[:9].count(job["id"]) for job in (first, second)] == [4, 4]


def test_a_scripts_many_jobs_do_not_hold_up_another_caller(api, gate, submit, ended, layout):
    script = [submit() for _ in range(8)]
    person = api.post(URL, layout, REMOTE_ADDR="10.0.0.2").json()
    gate.let_through()
    ended(script[-1])
    assert gate.arrivals.index(person["id"]) == 2


def test_of_two_tasks_that_want_a_tile_one_gets_it(submit):
    submit()
    mine = claimed_tile()
    assert claims.claim(mine.job_id, mine.pk, new_id()) is None


def test_a_tile_that_runs_twice_counts_once(many_tiles, submit, ended, layout):
    job = submit()
    while Tile.objects.exists():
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
        evaluations, "run_tile", lambda tile, progress: run(tile, progress) if tile.attempts > crashes else 1 / 0
    )
    job = ended(submit())
    assert job["status"] == status
    assert status == "done" or "ZeroDivisionError" in job["error"]


def test_one_tile_that_always_raises_among_good_ones_fails_only_its_job(worker, many_tiles, submit, ended, monkeypatch):
    run, begun = evaluations.run_tile, []

    def fifth_raises(tile, progress):
        begun.append(tile.first_cell)
        return 1 / 0 if tile.first_cell == 400 else run(tile, progress)

    monkeypatch.setattr(evaluations, "run_tile", fifth_raises)
    assert "failed 3 times with ZeroDivisionError" in ended(submit())["error"]
    assert [begun.count(cell) for cell in (0, 300, 400)] == [1, 1, 3]
    assert not Block.objects.exists()
    assert ended(submit(grid=SMALL_GRID))["status"] == "done"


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


def test_a_running_job_says_how_long_it_has_left(api, many_tiles, gate, submit):
    job = submit()
    assert job["seconds_left"] is None
    gate.let_through(2)
    gate.wait_for(3)
    Job.objects.update(started=timezone.now() - timedelta(seconds=1000))
    running = api.get(f"{URL}{job['id']}/").json()
    assert (running["seconds_left"], running["waiting_for"]) == (pytest.approx(4000, rel=0.05), None)


def test_a_job_with_no_worker_says_so(api, submit):
    job = submit()
    Job.objects.update(created=timezone.now() - timedelta(seconds=5))
    assert "No worker" in api.get(f"{URL}{job['id']}/?wait=0.05").json()["waiting_for"]


def run_long(tile, progress):
    """A long kind of job, as a study is: it runs until told to stop, or makes children."""
    while tile.job.request.get("endless"):
        progress(0.25)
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
    monkeypatch.setitem(KINDS, "study", Kind(f"{__name__}.run_long", STUDY_TASK, KINDS["study"].queue))

    def submit(request):
        study = Study(request=request)
        lifecycle.submit(study)
        return study

    return submit


def test_a_long_job_reports_progress_lets_others_by_and_can_be_cancelled(worker, submit_long, finish, layout):
    study = submit_long({"endless": True})
    wait_until(lambda: Study.objects.get().progress == 0.25)
    assert finish(layout)["status"] == "done"
    lifecycle.cancel(study.id)
    wait_until(lambda: not worker.running)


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
