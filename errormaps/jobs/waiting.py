"""Holding a request until jobs end. One thread watches the database for all of them.

Under `toaweb serve` a held request has no thread: `Held` unwinds it, and the server runs it again from the top when it
is due. So whatever comes before a hold must be safe to repeat.
"""

import logging
import threading
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import connection

from errormaps.jobs.heartbeats import starting
from errormaps.models import UNFINISHED, Job

logger = logging.getLogger(__name__)

_arrived: ContextVar[float | None] = ContextVar("arrived", default=None)


class Held(BaseException):
    """Not an Exception, so that it passes Django's handlers on its way to the server."""

    def __init__(self, job_ids: Sequence[str], seconds: float) -> None:
        self.job_ids = set(job_ids)
        self.since = time.monotonic()
        self.until = self.since + seconds


@contextmanager
def repeatable(arrived: float) -> Iterator[None]:
    """For a server that catches `Held` and passes it to `watcher`. `arrived` is by `time.monotonic`."""
    token = _arrived.set(arrived)
    try:
        yield
    finally:
        _arrived.reset(token)


def hold(job_ids: Sequence[str], seconds: float) -> None:
    """Until the jobs have ended or the time is up; with no jobs, for the whole time."""
    held = Held(job_ids, seconds)
    if _arrived.get() is not None:
        raise held
    due = threading.Event()
    watcher.call_when_due(held, due.set)
    due.wait()


def wait_for_end(job_ids: Sequence[str], seconds: float) -> None:
    """The seconds count from the request's arrival."""
    left = seconds - (time.monotonic() - (_arrived.get() or time.monotonic()))
    if left > 0 and _unfinished(job_ids):
        hold(job_ids, left)


def _unfinished(job_ids: Collection[str]) -> set[str]:
    """In plain SQL: this is asked 200 times a second, and the ORM would take a fifth of a core for that."""
    if not job_ids:
        return set()
    with connection.cursor() as cursor:
        marks = ", ".join(["%s"] * len(job_ids))
        cursor.execute(f"SELECT id, status FROM {Job._meta.db_table} WHERE id IN ({marks})", list(job_ids))
        return {id for id, status in cursor.fetchall() if status in UNFINISHED}


def wait_for_start() -> None:
    """So that a request does not compile what the worker is compiling already."""
    while starting.is_set():
        hold([], 0.1)


class Watcher:
    def __init__(self) -> None:
        self._held: dict[Held, Callable[[], object]] = {}
        self._changed = threading.Condition()
        self._thread: threading.Thread | None = None

    def call_when_due(self, held: Held, resume: Callable[[], object]) -> None:
        with self._changed:
            self._held[held] = resume
            self._changed.notify()
            if self._thread is None:
                self._thread = threading.Thread(target=self._watch, name="toaweb-watcher", daemon=True)
                self._thread.start()

    def _watch(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._held)
                newest_seconds = time.monotonic() - max(held.since for held in self._held)
                # Often at first, since most jobs are short, and less often for a crowd, whose jobs queue anyway.
                pause = min(0.002 * (1 + len(self._held)) + newest_seconds / 30, 0.1)
            time.sleep(pause)
            with self._changed:
                waiting = list(self._held)
            for held in self._due(waiting):
                with self._changed:
                    resume = self._held.pop(held)
                resume()

    def _due(self, waiting: list[Held]) -> list[Held]:
        try:
            unfinished = _unfinished(set().union(*(held.job_ids for held in waiting)))
        except Exception as error:  # Each request then meets the fault itself, and reports it.
            logger.debug("Cannot watch the jobs: %s", error)
            connection.close()
            return waiting
        now = time.monotonic()
        return [held for held in waiting if now >= held.until or (held.job_ids and not held.job_ids & unfinished)]


watcher = Watcher()
