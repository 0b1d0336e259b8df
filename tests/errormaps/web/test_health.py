from django.db import OperationalError

from errormaps.jobs.heartbeats import starting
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


def test_a_service_that_is_starting_serves_pages_that_say_so(api, submit):
    starting.set()
    try:
        assert (api.get("/healthz").json()["status"], api.get("/starting/").status_code) == ("starting", 202)
        assert "preparing its calculations" in api.get("/").text
        assert "正在为本机编译" in api.get("/?lang=zh-hans").text
        assert "preparing its calculations" in submit()["waiting_for"]
    finally:
        starting.clear()
    assert ("preparing its calculations" in api.get("/").text, api.get("/starting/").status_code) == (False, 204)
