"""The compose file's web, two workers, Redis and PostgreSQL, and each of them failing."""

import json
import re
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
import redis
import requests

from tests.deployment.containers import Container
from tests.deployment.jobs import HUGE, LARGE, SMALL, STUDY, assert_a_small_job_passes, assert_undisturbed
from tests.deployment.planner import Planner, id_of
from tests.deployment.samples import OUTAGE, REGION
from tests.deployment.stack import Stack
from tests.servers import wait_until


@pytest.fixture(scope="module")
def stack(_servers_installed, shared_gate):
    variables = {"TOAWEB_LEASE_SECONDS": "3", "TOAWEB_THREADS": "1", "TOAWEB_LOG_LEVEL": "debug"}
    with Stack(**variables, **shared_gate.variables) as running:
        running.up(workers=2)
        yield running


@pytest.fixture
def planner(stack, gate):
    """Whatever the last test killed is started again first, as the restart policy would."""
    for container in (stack.postgres, stack.redis, *stack.workers):
        if container.process.poll() is not None:
            container.start()
        container.signal_all(signal.SIGCONT)
    for container in (stack.postgres, stack.redis, *stack.workers):
        container.wait_until_healthy()
    with Planner(stack.url) as session:
        yield session


def query(stack, statement, *values):
    with stack.connect() as connection:
        return connection.execute(statement, values).fetchall()


def tiles_begun(worker, path):
    """(tile, attempt) from the worker's log."""
    return re.findall(rf"Computing tile (\d+) of {id_of(path)}, attempt (\d+)", worker.log())


def holder(stack, path, attempt=1):
    """The first worker seen to begin that attempt at one of the job's tiles."""

    def found():
        return next((one for one in stack.workers if str(attempt) in dict(tiles_begun(one, path)).values()), None)

    return wait_until(found, what=f"attempt {attempt}")


def test_the_stack_is_healthy_and_ready_for_tls(stack, planner):
    health = planner.read("/healthz")
    assert (health["status"], health["mode"], health["workers"]) == ("ok", "scaled", 2)
    assert "测站" in planner.fetch("/?lang=zh-hans").text
    check = ["toaweb", "check", "--deploy", "--database", "default", "--fail-level", "WARNING"]
    assert "no issues" in stack.web.output(*check, TOAWEB_PUBLIC_URL="https://toaweb.test")


def test_on_postgresql_an_outline_sent_many_times_at_once_is_stored_once_and_columns_keep_their_order(stack, planner):
    body = OUTAGE | {"settings": OUTAGE["settings"] | {"region": REGION}}
    with ThreadPoolExecutor(6) as pool:
        paths = list(pool.map(lambda _: Planner(stack.url).submit(body, "studies"), range(6)))
    assert {planner.ended(path)["status"] for path in paths} == {"done"}
    assert query(stack, "SELECT count(*) FROM errormaps_upload") == [(1,)]
    assert "served_km2,threshold_km,area_km2,equivalent_radius_km," in planner.fetch(f"{paths[0]}results.csv").text


def test_a_web_that_is_still_starting_takes_jobs_but_is_not_yet_healthy(stack, planner):
    stack.web.kill()
    hold = stack.web.folder / "hold"
    hold.touch()
    stack.web.start(DJANGO_SETTINGS_MODULE="tests.deployment.held_start")
    try:
        wait_until(lambda: "toaweb is starting" in stack.web.log().rpartition("toaweb is ready")[2], what="the pages")
        assert planner.health()["status"] == "starting"
        assert not stack.web.is_healthy()
        path = planner.submit(SMALL)
    finally:
        hold.unlink()
        stack.web.wait_until_healthy()
    assert planner.health()["status"] == "ok"
    assert_undisturbed(planner, path, SMALL)


def test_a_small_job_passes_a_huge_one_which_is_then_deleted_while_it_runs(stack, planner, gate):
    errors_before = [worker.log().count(" ERROR ") for worker in stack.workers]
    gate.let_one_through()
    huge = planner.under_way(planner.submit(HUGE))
    assert_a_small_job_passes(planner, gate, huge)
    small, running = planner.read("evaluations/")["results"]
    assert (running["status"], running["station_count"], running["coverage"]) == ("running", 5, None)
    assert (small["method"], small["coverage"][0]["threshold_km"]) == ("linear", 1)

    assert planner.delete(huge).status_code == 204
    assert_undisturbed(planner, planner.submit(SMALL), SMALL)
    assert planner.get(huge).status_code == 404
    for table in ("tile", "block"):
        assert not query(stack, f"SELECT id FROM errormaps_{table} WHERE job_id = %s", id_of(huge))
    assert [worker.log().count(" ERROR ") for worker in stack.workers] == errors_before


def test_redis_killed_mid_job_down_at_submission_and_back_empty(stack, planner, gate):
    earlier = planner.submit(SMALL)
    planner.ended(earlier)
    path = planner.submit(LARGE)
    holder(stack, path)
    stack.redis.kill()
    gate.open()
    while_down = planner.submit(SMALL)
    reply = planner.get("/healthz")
    assert (reply.status_code, reply.json()["broker"]) == (503, "down")
    assert stack.web.is_healthy()
    assert not stack.redis.is_healthy()
    assert planner.read(f"{while_down}?wait=1")["status"] == "queued"
    assert planner.fetch(f"{earlier}map.png").content.startswith(b"\x89PNG")

    stack.redis.start().wait_until_healthy()
    assert_undisturbed(planner, while_down, SMALL)
    assert_undisturbed(planner, path)
    assert planner.health()["status"] == "ok"
    with redis.Redis("127.0.0.1", int(stack.ports["6379"])) as broker:
        listening = lambda: sum(client["cmd"] == "brpop" for client in broker.client_list())  # noqa: E731
        wait_until(lambda: listening() == 2, what="both workers to listen again")


def test_both_workers_share_a_job_and_the_database_crashes_and_restarts_under_them(stack, planner, gate):
    gate.let_one_through()
    path = planner.under_way(planner.submit(LARGE))

    def both_took_part_and_one_is_busy():
        begun = [len(tiles_begun(worker, path)) for worker in stack.workers]
        return min(begun) > 0 and sum(begun) > 2

    wait_until(both_took_part_and_one_is_busy, what="a third tile")
    stack.postgres.kill()
    gate.open()
    for reply in (planner.get(path), planner.post("evaluations/", json=SMALL)):
        assert (reply.status_code, reply.json()["errors"][0]["code"]) == (503, "unavailable")
        assert reply.headers["Retry-After"]
    assert not stack.web.is_healthy()
    wait_until(lambda: any("trying again" in worker.log() for worker in stack.workers), what="a tile to be held")

    stack.postgres.start().wait_until_healthy()
    assert_undisturbed(planner, path)
    assert all(container.process.poll() is None for container in (stack.web, *stack.workers))


def test_a_worker_frozen_with_a_lock_loses_its_tile_which_then_runs_twice(stack, planner, gate):
    path = planner.submit(LARGE)
    sleeper = holder(stack, path)
    with stack.connect() as connection, connection.transaction():
        # The worst moment: its heartbeat queues for the tile's row, and gets the lock once the process is frozen.
        tile = tiles_begun(sleeper, path)[0][0]
        assert connection.execute("SELECT id FROM errormaps_tile WHERE id = %s FOR UPDATE", [tile]).fetchall()
        wait_until(lambda: query(stack, "SELECT pid FROM pg_locks WHERE NOT granted"), what="a wait for the lock")
        sleeper.signal_all(signal.SIGSTOP)
    gate.open()
    assert planner.ended(path)["status"] == "done"
    (other,) = set(stack.workers) - {sleeper}
    assert (tile, "2") in tiles_begun(other, path)

    # The sleeper is done with its tile before it takes another.
    sleeper.signal_all(signal.SIGCONT)

    def sleeper_moved_on():
        small = planner.submit(SMALL)
        return planner.ended(small) and tiles_begun(sleeper, small)

    wait_until(sleeper_moved_on, what="the sleeper to take new work")
    assert_undisturbed(planner, path)
    assert query(stack, "SELECT tiles_done = tile_count FROM errormaps_job WHERE id = %s", id_of(path)) == [(True,)]


def test_one_tile_that_always_raises_among_good_ones_fails_its_job_with_a_reason(stack, planner, gate):
    path = planner.submit(HUGE)
    # Cells beyond the grid, for the next tile that no worker can have read yet.
    unsent = "SELECT id FROM errormaps_tile WHERE job_id = %s AND sent IS NULL ORDER BY id LIMIT 1 FOR UPDATE"
    damage = f"UPDATE errormaps_tile SET first_cell = 1e12 WHERE id = ({unsent}) RETURNING id"
    ((bad,),) = query(stack, damage, id_of(path))
    gate.open()
    job = planner.ended(path)
    assert job["status"] == "failed"
    assert "failed 3 times with IndexError" in job["error"]
    begun = sorted(pair for worker in stack.workers for pair in tiles_begun(worker, path))
    assert [attempt for tile, attempt in begun if int(tile) == bad] == ["1", "2", "3"]
    assert len(begun) > 3
    assert any("Traceback" in worker.log() for worker in stack.workers)
    assert_undisturbed(planner, planner.submit(SMALL), SMALL)


def test_a_stopped_worker_hands_its_study_back_at_once_and_without_blame(stack, planner):
    path = planner.submit(STUDY, "studies")
    stopped = holder(stack, path)
    stopped.process.terminate()
    assert stopped.process.wait(120) == 0
    (other,) = set(stack.workers) - {stopped}
    assert wait_until(lambda: tiles_begun(other, path), what="the other worker")[0][1] == "1"
    assert planner.health()["workers"] == 1
    assert planner.delete(path).status_code == 204


def test_a_killed_workers_tile_goes_to_the_other(stack, planner, gate):
    path = planner.submit(LARGE)
    killed = holder(stack, path)
    killed.kill()
    gate.open()
    assert_undisturbed(planner, path)
    (other,) = set(stack.workers) - {killed}
    assert (tiles_begun(killed, path)[-1][0], "2") in tiles_begun(other, path)


def test_a_job_that_kills_every_worker_fails_though_none_is_left(stack, planner):
    path = planner.submit(STUDY, "studies")
    first = holder(stack, path, attempt=1)
    first.kill()
    first.start()
    for attempt in (2, 3):
        holder(stack, path, attempt).kill()
    job = planner.ended(path)
    assert job["status"] == "failed"
    assert "died or fell silent each of the 3 times" in job["error"]


def test_celerys_own_worker_serves_every_queue_and_its_own_tools_see_the_tasks(stack, gate):
    for worker in stack.workers:
        worker.kill()
    planner, bare = Planner(stack.url), stack.create(Container, "worker", "bare")
    bare.command = ["celery", "-A", "toaweb", "worker"]
    bare.env["CELERY_BROKER_URL"] = "redis://127.0.0.1:1/0"  # Meant for another program.
    bare.start()
    flower = stack.create(Container, "flower")
    flower.env["FLOWER_UNAUTHENTICATED_API"] = "1"
    flower.start().wait_until_healthy()
    study = planner.under_way(planner.submit(STUDY, "studies"))
    small = planner.submit(SMALL)
    assert_undisturbed(planner, small, SMALL)
    assert planner.fetch(f"{small}map.png").content.startswith(b"\x89PNG")

    inspect = ["celery", "-A", "toaweb", "inspect", "--timeout", "3", "--json", "active"]
    active = wait_until(lambda: bare.run(*inspect).stdout, what="the worker to answer")
    (task,) = [task for tasks in json.loads(active).values() for task in tasks if task["name"] == "toaweb.study"]
    assert task["args"][0] == id_of(study)
    monitor = f"http://127.0.0.1:{stack.ports['5555']}/api"

    def seen():
        tasks = requests.get(f"{monitor}/tasks").json().values()
        return {"toaweb.tile", "toaweb.export"} <= {task["name"] for task in tasks if task["state"] == "SUCCESS"}

    wait_until(seen, what="Flower to list the tasks", pause_seconds=0.2)
    assert requests.post(f"{monitor}/task/revoke/{task['id']}?terminate=true&signal=SIGKILL").ok
    assert planner.ended(study)["status"] == "cancelled"


@pytest.mark.parametrize(
    ("setup", "advice"),
    [
        ("ENCODING SQL_ASCII TEMPLATE template0 OWNER {name}", "--encoding UTF8"),
        ("", "GRANT USAGE, CREATE ON SCHEMA public TO"),
    ],
)
def test_a_database_that_cannot_serve_is_refused_at_start(stack, setup, advice):
    name = f"bureau{len(setup)}"
    with stack.connect() as connection:
        connection.execute(f"CREATE ROLE {name} LOGIN PASSWORD 'plain'")
        connection.execute(f"CREATE DATABASE {name} {setup.format(name=name)}")
    with stack.connect(name) as connection:
        connection.execute("REVOKE CREATE ON SCHEMA public FROM PUBLIC")  # As from PostgreSQL 15 on.
    address = f"postgresql://{name}:plain@127.0.0.1:{stack.ports['5432']}/{name}"
    done = stack.web.run("toaweb", "serve", "--port", "0", TOAWEB_DATABASE_URL=address)
    assert (done.returncode, advice in done.stderr, "Traceback" in done.stderr) == (1, True, False), done.stderr
