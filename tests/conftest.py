"""Fixtures for every folder: the API in this process with a real worker, and real servers."""

import atexit
import logging
import os
import shutil
import sys
import tempfile

import django
import pytest
from django.conf import settings as django_settings
from django.utils import translation

from tests.servers import ROOT, Server, environment, wait_until

PAPER_FIVE = [(39.0, 116.0), (39.9, 114.8), (39.9, 117.2), (38.1, 117.1), (38.1, 114.9)]


def _set_up_django():
    # The developer's own data folder and settings must never be touched or read.
    data_dir = tempfile.mkdtemp(prefix="toaweb-tests-")
    atexit.register(shutil.rmtree, data_dir, ignore_errors=True)
    variables = environment(data_dir, DJANGO_SETTINGS_MODULE="toaweb.settings")
    os.environ.clear()
    os.environ.update(variables)
    # A file, because the worker's threads have connections of their own.
    django_settings.DATABASES["default"].setdefault("TEST", {})["NAME"] = f"{data_dir}/test.sqlite3"
    django_settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    django.setup()


# Now and not in a hook, because the conftest.py of a folder named on the command line is imported before hooks run.
_set_up_django()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Or pytest-django would load this process's settings in every test process, and they would share its queues."""
    del os.environ["DJANGO_SETTINGS_MODULE"]


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """Slow files first, so that the test processes finish together."""
    slow = ["deployment", "browser", "toaweb", "studies"]
    items.sort(
        key=lambda item: next(
            (slow.index(part) for part in item.path.relative_to(ROOT).parts if part in slow), len(slow)
        )
    )


@pytest.fixture(autouse=True)
def _english_again():
    """A request in Chinese leaves its language active in the test's thread."""
    yield
    translation.deactivate()


@pytest.fixture(autouse=True)
def _log_to_an_open_stream():
    """A command run in this process sets logging up again, on a stream that is closed with its test."""
    yield
    for handler in logging.root.handlers:
        if handler.name == "stderr":
            handler.stream = sys.stderr


@pytest.fixture
def api(transactional_db):
    """A client that keeps cookies, like one browser, and sends JSON unless given format="multipart"."""
    from errormaps.access.rates import tally
    from tests.checked_client import CheckedClient

    tally.reset()
    return CheckedClient()


@pytest.fixture
def stranger(api):
    """A second browser."""
    return type(api)()


@pytest.fixture(scope="session")
def _celery_worker():
    from tests.embedded_worker import Worker

    return Worker()


@pytest.fixture
def worker(transactional_db, _celery_worker):
    """A Celery worker on the test database. Without it, jobs stay queued."""
    _celery_worker.start()
    yield _celery_worker
    _celery_worker.stop(wait_seconds=60)


@pytest.fixture
def layout():
    """A quick request: the paper's five stations on a coarse grid."""
    return {
        "stations": [{"name": f"S{n}", "lat": lat, "lon": lon} for n, (lat, lon) in enumerate(PAPER_FIVE, 1)],
        "grid": {"south": 35.5, "north": 42.5, "west": 112.5, "east": 119.5, "step_deg": 0.25},
        "trials": 200,
    }


@pytest.fixture
def finish(api, worker):
    """finish(body, kind="evaluations") submits a job, and returns it once it has ended, with its edit_token."""

    def submit_and_wait(body, kind="evaluations"):
        reply = api.post(f"/api/v1/{kind}/", body)
        assert reply.status_code == 201, reply.content

        def ended():
            job = api.get(f"/api/v1/{kind}/{reply.json()['id']}/?wait=5").json()
            return job["status"] not in ("queued", "running") and job

        return wait_until(ended, 280, "the job to end") | {"edit_token": reply.json()["edit_token"]}

    return submit_and_wait


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One real `toaweb serve` with default settings, shared by the whole run."""
    running = Server(tmp_path_factory.mktemp("server"))
    yield running
    running.stop()


@pytest.fixture
def start_server(tmp_path_factory):
    """start_server(TOAWEB_REQUIRE_LOGIN="1") starts a server of the test's own."""
    started = []

    def start(**variables):
        started.append(Server(tmp_path_factory.mktemp("server"), **variables))
        return started[-1]

    yield start
    for running in started:
        running.stop()
