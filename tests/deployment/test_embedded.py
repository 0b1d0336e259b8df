"""`toaweb serve` by itself, on SQLite."""

import shutil
import socket
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from functools import partial

import psutil
import pytest

from tests.deployment.jobs import (
    HEAVY,
    HUGE,
    LARGE,
    LONG_STUDY,
    SMALL,
    STATIONS,
    STUDY,
    assert_a_small_job_passes,
    assert_undisturbed,
)
from tests.deployment.planner import Planner, id_of
from tests.errormaps.formats.readers.test_heights import hgt
from tests.servers import ROOT, Server, wait_until

OPEN_FILES = 256
WITH_FEW_FILES = ("sh", "-c", f'ulimit -n {OPEN_FILES}; exec "$@"', "sh", sys.executable, "-m", "toaweb")


@pytest.fixture(scope="module")
def embedded(tmp_path_factory, shared_gate):
    # With this lease, a restart that waited for its old claims to run out would never finish.
    variables = {"TOAWEB_LEASE_SECONDS": 3600, "TOAWEB_THREADS": 1, "TOAWEB_WEB_THREADS": 4}
    folder = tmp_path_factory.mktemp("embedded")
    (folder / "tmp").mkdir()
    running = Server(folder, WITH_FEW_FILES, TMPDIR=folder / "tmp", **variables, **shared_gate.variables)
    yield running
    running.stop()


def query(path, statement, *values):
    with closing(sqlite3.connect(path, timeout=60, isolation_level=None)) as database:
        return database.execute(statement, values).fetchall()


def family(server):
    return psutil.Process(server.process.pid).children(recursive=True)


def worker_of(server):
    (worker,) = (child for child in psutil.Process(server.process.pid).children() if "worker" in child.cmdline())
    return worker


def all_gone(processes):
    def lives(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return not any(map(lives, processes))


def at_the_gate(planner, path):
    wait_until(lambda: planner.read(path)["status"] == "running", what="the job to start")
    return path


def partly_done(server, planner, gate):
    """A large job that has stored one tile, once the worker has claimed the next."""
    gate.let_one_through()
    path = planner.under_way(planner.submit(LARGE))
    claimed = "SELECT 1 FROM errormaps_tile WHERE job_id = ? AND claim > ''"
    wait_until(lambda: query(server.data_dir / "toaweb.sqlite3", claimed, id_of(path)), what="the next tile")
    return path


def test_a_small_job_passes_a_huge_one_and_two_long_studies(embedded, gate):
    planner = Planner(embedded.url)
    studies = [at_the_gate(planner, planner.submit(LONG_STUDY, "studies")), planner.submit(LONG_STUDY, "studies")]
    huge = at_the_gate(planner, planner.submit(HUGE))
    assert_a_small_job_passes(planner, gate, huge)
    assert [planner.delete(path).status_code for path in (*reversed(studies), huge)] == [204] * 3


def test_cancelling_frees_the_worker_from_a_call_that_does_not_return(embedded, gate):
    planner = Planner(embedded.url)
    assert planner.post(f"{at_the_gate(planner, planner.submit(LARGE))}cancel/").json()["status"] == "cancelled"
    assert planner.ended(planner.submit(SMALL), 60)["status"] == "done"


def test_a_pool_process_that_is_killed_loses_its_tile_at_once(embedded, gate):
    planner = Planner(embedded.url)
    path = partly_done(embedded, planner, gate)
    for process in worker_of(embedded).children():
        process.kill()
    gate.open()
    assert_undisturbed(planner, path)


def test_celery_inspect_reaches_the_embedded_worker(embedded):
    command = [sys.executable, "-m", "celery", "-A", "toaweb", "inspect", "--timeout", "2", "ping"]
    ping = partial(subprocess.run, command, cwd=ROOT, env=embedded.env, capture_output=True, text=True)
    # The command always waits out its timeout, so a busy machine gets more tries and not a longer one.
    assert any("pong" in ping().stdout for _ in range(5))


def test_a_second_server_on_the_folder_is_refused(embedded):
    command = [*embedded.program, "serve", "--port", "0"]
    second = subprocess.run(command, cwd=ROOT, env=embedded.env, capture_output=True, text=True, timeout=120)
    assert (second.returncode, "in use by another toaweb server" in second.stderr) == (1, True)


def connections(stack, server, count, request=""):
    opened = [stack.enter_context(socket.create_connection(("127.0.0.1", server.port), 120)) for _ in range(count)]
    for connection in opened if request else []:
        connection.sendall(f"GET /api/v1/{request} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    return opened


def test_waiting_clients_keep_nobody_out_and_are_all_held(embedded, gate):
    planner = Planner(embedded.url)
    study = planner.submit(STUDY, "studies")
    with ExitStack() as stack:
        waiting = connections(stack, embedded, 40, f"{study}?wait=20")
        assert planner.health()["jobs"] is not None
        planner.post(f"{study}cancel/")
        for connection in waiting:
            with connection.makefile("rb") as reply:
                length = int(next(line for line in reply if line.startswith(b"Content-Length")).split()[1])
                next(line for line in reply if line == b"\r\n")
                assert b'"status":"cancelled"' in reply.read(length)


def test_more_connections_than_open_files_and_paused_downloads_leave_the_service_up(embedded):
    planner = Planner(embedded.url)
    path = planner.submit({"stations": STATIONS, "method": "bound", "grid": LARGE["grid"] | {"step_deg": 0.015}})
    planner.ended(path)
    whole = planner.fetch(f"{path}grid.csv").content
    assert len(whole) > 10 * 2**20
    with ExitStack() as stack:
        paused = connections(stack, embedded, 6, f"{path}grid.csv")
        # Each has begun, though there are more of them than threads.
        assert [connection.recv(12) for connection in paused] == [b"HTTP/1.1 200"] * 6
        assert planner.fetch(f"{path}grid.csv").content == whole
        connections(stack, embedded, 300)
        assert Planner(embedded.url).health()["database"] == "ok"
    assert "Too many open files" not in embedded.log()


def test_a_worker_that_dies_is_replaced_and_one_whose_server_is_killed_goes_too(embedded, gate):
    planner = Planner(embedded.url)
    path, first = partly_done(embedded, planner, gate), family(embedded)
    worker_of(embedded).kill()
    wait_until(lambda: all_gone(first), what="its pool to end")
    gate.open()
    assert_undisturbed(planner, path)

    gate.close()
    study, second = planner.under_way(planner.submit(STUDY, "studies")), family(embedded)
    embedded.kill()
    wait_until(lambda: all_gone(second), what="the orphans to end")
    embedded.start()
    assert planner.delete(study).status_code == 204


def test_killed_mid_job_and_restarted_it_finishes_everything(embedded, gate):
    planner = Planner(embedded.url)
    study = planner.under_way(planner.submit(STUDY, "studies"))
    large = partly_done(embedded, planner, gate)
    progress = planner.read(large)["progress"]
    small = planner.submit(SMALL)
    for process in (psutil.Process(embedded.process.pid), *family(embedded)):
        process.suspend()  # As in a power cut, none of them sees the others go.
    for process in family(embedded):
        process.kill()
    embedded.kill()
    gate.open()
    embedded.start()

    assert "fell silent in attempt 1" in embedded.log()
    assert planner.read(large)["progress"] >= progress
    assert_undisturbed(planner, small, SMALL)
    assert_undisturbed(planner, large)
    recovered, undisturbed = planner.ended(study), planner.ended(planner.submit(STUDY, "studies"))
    assert recovered["result"]["rows"] == undisturbed["result"]["rows"]
    assert planner.read("evaluations/")["count"] == 2


def test_what_an_upload_leaves_when_its_server_is_killed_goes_at_the_next_start(embedded):
    database, temporary = embedded.data_dir / "toaweb.sqlite3", embedded.data_dir / "tmp"
    Planner(embedded.url).post("terrains/", files={"file": ("N30E110.hgt", hgt(30, 110).tobytes())}).raise_for_status()
    with ThreadPoolExecutor(1) as pool, closing(sqlite3.connect(database, 60, isolation_level=None)) as writer:
        writer.execute("BEGIN IMMEDIATE")  # The next upload is read, and then has to wait.
        writer.execute("UPDATE errormaps_upload SET deleted = 1")  # As one is until its last chunk is stored.
        pool.submit(Planner(embedded.url).post, "terrains/", files={"file": ("N30E110.hgt", hgt(30, 110).tobytes())})
        (left, *_) = wait_until(lambda: list(temporary.rglob("*.upload*")), what="the temporary file")
        embedded.kill()
        writer.execute("COMMIT")
    embedded.start()
    assert not left.exists()
    wait_until(lambda: not query(database, "SELECT 1 FROM errormaps_chunk"), what="the rows to go")


def test_after_a_clean_stop_the_database_file_alone_holds_everything(embedded, gate, tmp_path):
    planner = Planner(embedded.url)
    ids = {planner.ended(planner.submit(SMALL))["id"] for _ in range(12)}
    study, processes = planner.under_way(planner.submit(STUDY, "studies")), family(embedded)
    embedded.stop()
    assert (embedded.process.returncode, all_gone(processes)) == (0, True)
    copy = shutil.copy(embedded.data_dir / "toaweb.sqlite3", tmp_path)
    assert ids <= {id for (id,) in query(copy, "SELECT id FROM errormaps_job WHERE status = 'done'")}
    assert query(copy, "SELECT claim, attempts FROM errormaps_tile WHERE job_id = ?", id_of(study)) == [("", 0)]


@pytest.mark.parametrize("settings", ["toaweb.settings", "tests.deployment.without_fork"])
def test_a_hung_tile_is_ended_at_its_time_limit(start_server, settings):
    server = start_server(TOAWEB_TILE_SECONDS=1, TOAWEB_MAX_ATTEMPTS=1, DJANGO_SETTINGS_MODULE=settings)
    planner, database = Planner(server.url), server.data_dir / "toaweb.sqlite3"
    path = planner.submit(HEAVY)
    query(database, "UPDATE errormaps_tile SET first_cell = 0, cell_count = 90000")
    assert "ran past its time limit of 1 s" in planner.ended(path)["error"]
    # A study has a longer limit, which a slow machine can keep.
    study = planner.submit({"kind": "outage", "stations": STATIONS, "settings": {"grid": SMALL["grid"]}}, "studies")
    assert planner.ended(study)["status"] == "done"
    wait_until(lambda: all(process.cpu_percent(0.05) < 10 for process in family(server)), 60, "an idle worker")
