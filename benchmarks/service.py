"""toaweb on a throwaway data folder: as a real server, or as Django in this process."""

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import django

from tests.servers import Server

LONGEST_SECONDS = 3600


@contextmanager
def embedded() -> Iterator[Any]:
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder))
        try:
            yield server
        finally:
            server.stop()


@contextmanager
def django_here() -> Iterator[Path]:
    """Gives the data folder."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(DJANGO_SETTINGS_MODULE="toaweb.settings", TOAWEB_DATA_DIR=folder)
        django.setup()
        yield Path(folder)


def run(planner: Any, body: dict[str, Any]) -> tuple[str, float]:
    """The job's path, and the seconds from submission to done."""
    started = time.perf_counter()
    path = planner.submit(body)
    job = planner.ended(path, LONGEST_SECONDS)
    assert job["status"] == "done", job["error"]
    return path, time.perf_counter() - started
