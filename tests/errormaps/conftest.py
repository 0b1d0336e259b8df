import threading

import pytest

from errormaps.models import Job
from errormaps.work import evaluations
from tests.servers import wait_until


@pytest.fixture
def submit(api, layout):
    """submit(**changes) posts the quick layout, and returns the 201's body."""

    def post(**changes):
        reply = api.post("/api/v1/evaluations/", layout | changes)
        assert reply.status_code == 201, reply.content
        return reply.json()

    return post


@pytest.fixture
def ended(api):
    """ended(job) waits for a submitted evaluation's last status, and returns it."""

    def wait(job):
        wait_until(lambda: Job.objects.get(pk=job["id"]).ended, what="the job to end")
        return api.get(f"/api/v1/evaluations/{job['id']}/").json()

    return wait


@pytest.fixture
def refusal():
    """refusal(reply, status) gives the first error's (field, code), after checking the status."""

    def first_error(reply, status=400):
        assert reply.status_code == status, reply.content
        error = reply.json()["errors"][0]
        assert error["message"]
        return error["field"], error["code"]

    return first_error


@pytest.fixture
def many_tiles(monkeypatch):
    """Cuts grids of over 500 cells, such as the quick layout's, into tiles of 100."""

    def plan(scenario):
        size = scenario.grid.size
        step = 100 if size > 500 else size
        return [range(first, min(first + step, size)) for first in range(0, size, step)]

    monkeypatch.setattr(evaluations, "plan_tiles", plan)


class Gate:
    """Lets tiles into the real computation one at a time, and notes their jobs in order."""

    def __init__(self, run):
        self.run = run
        self.arrivals = []
        self._passes = threading.Semaphore(0)

    def __call__(self, tile, report):
        self.arrivals.append(tile.job_id)
        self._passes.acquire()
        return self.run(tile, report)

    def wait_for(self, arrivals):
        wait_until(lambda: len(self.arrivals) >= arrivals, what="a tile to start")

    def let_through(self, tiles=10_000):
        self._passes.release(tiles)


@pytest.fixture
def gate(monkeypatch, worker):
    held = Gate(evaluations.run_tile)
    monkeypatch.setattr(evaluations, "run_tile", held)
    yield held
    held.let_through()
