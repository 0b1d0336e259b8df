from django.db import OperationalError

from errormaps.web import health
from tests.servers import wait_until


def test_with_no_worker_the_service_is_degraded(api, submit):
    submit()
    reply = api.get("/healthz")
    assert reply.status_code == 503
    assert (reply.json()["status"], reply.json()["workers"], reply.json()["jobs"]["queued"]) == ("degraded", 0, 1)


def test_with_a_worker_all_is_well(api, worker):
    wait_until(lambda: api.get("/healthz").status_code == 200)
    report = api.get("/healthz").json()
    assert [report[part] for part in ("status", "database", "broker", "workers")] == ["ok", "ok", "ok", 1]


def test_a_database_that_is_away_is_reported(api, monkeypatch):
    def away():
        raise OperationalError

    monkeypatch.setattr(health, "live_workers", away)
    reply = api.get("/healthz")
    assert (reply.status_code, reply.json()["database"], reply.json()["broker"]) == (503, "down", "ok")
