"""The undocumented parts of libraries that toaweb relies on, for want of public ones.

pyproject.toml bounds each library's version. Before raising a bound, run these and tests/deployment.
"""

import inspect
import re
import tomllib

import pytest
from celery.worker import state
from celery.worker.consumer import Consumer
from django.core.management.commands import runserver
from django.db import connections
from django.db.migrations.executor import MigrationExecutor
from kombu import Connection
from kombu.transport import filesystem
from packaging.requirements import Requirement
from packaging.version import Version
from uvicorn.protocols.http.h11_impl import H11Protocol

from errormaps.jobs import file_transport
from tests.servers import ROOT
from toaweb.celery import app


@pytest.mark.parametrize("name", ["celery", "django", "kombu", "uvicorn"])
def test_the_library_has_an_upper_bound(name):
    needed = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"])
    assert any(bound.operator == "<" for one in needed if one.name == name for bound in one.specifier)


def test_no_lower_bound_is_older_than_the_version_that_is_tested():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    # Of two pins the first is the older, for the oldest Python.
    pins = dict(reversed(re.findall(r"^([\w.-]+)==(\S+)", (ROOT / "requirements.txt").read_text(), re.MULTILINE)))
    for needed in map(Requirement, project["dependencies"] + project["optional-dependencies"]["china"]):
        lowest = [Version(bound.version).release[:2] for bound in needed.specifier if bound.operator == ">="]
        assert lowest == [Version(pins[needed.name]).release[:2]], needed


def test_kombu_sends_and_delivers_through_the_file_transports_own_methods(tmp_path):
    options = dict.fromkeys(["control_folder", "data_folder_in", "data_folder_out"], str(tmp_path))
    with Connection(transport=file_transport.Transport, transport_options=options) as connection:
        queue = connection.SimpleQueue("letters")
        queue.put("a")
        assert len(list(tmp_path.glob("*.letters.msg"))) == 1
        queue.consumer.consume()
        connection.transport.cycle.get(connection.transport._deliver)
        assert queue.buffer.pop().payload == "a"
    assert {"_put", "_get"} <= set(vars(filesystem.Channel))


def test_celery_shows_a_workers_queues_prefetch_and_tasks():
    assert "toaweb.small" in app.amqp.queues.consume_from
    assert "self.initial_prefetch_count = initial_prefetch_count" in inspect.getsource(Consumer.__init__)
    assert all(request.id for request in list(state.reserved_requests))


def test_django_shares_connections_between_threads_and_plans_migrations(db):
    connection = connections.create_connection("default")
    connection.inc_thread_sharing()
    assert connection.allow_thread_sharing
    connection.dec_thread_sharing()
    executor = MigrationExecutor(connections["default"])
    assert executor.migration_plan(executor.loader.graph.leaf_nodes()) == []
    assert "self.check_migrations()" in inspect.getsource(runserver.Command.inner_run)


def test_uvicorn_closes_an_idle_connection_when_asked():
    assert "self.transport.close()" in inspect.getsource(H11Protocol.shutdown)
