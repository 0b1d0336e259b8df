"""Holding a request until jobs end. Meanwhile it has no database connection, and so keeps no other request out."""

import threading
import time
from collections.abc import Sequence
from contextvars import ContextVar

from django.db import connection

from errormaps.jobs.heartbeats import starting
from errormaps.models import UNFINISHED, Job
from errormaps.refusals import Refusal
from errormaps.store import connection_pool

LONGEST_POLL_SECONDS = 0.25

# Under ASGI, an event that is set when the request's client hangs up.
disconnected: ContextVar[threading.Event] = ContextVar("disconnected")
_sleepers: set[threading.Event] = set()


def sleep(seconds: float) -> None:
    """Raises a Refusal as soon as the client has gone, so a view's `finally` can drop the work."""
    gone = disconnected.get(threading.Event())
    with connection_pool.released():
        _sleepers.add(gone)
        gone.wait(seconds)
        _sleepers.discard(gone)
    if gone.is_set():
        raise Refusal(None, "disconnected", "The client closed the connection.", status=499)


def wait_for_end(job_ids: Sequence[str], seconds: float) -> None:
    """Until the jobs have ended or are gone, or the time is up."""
    began = time.monotonic()
    while (waited := time.monotonic() - began) < seconds and _any_unfinished(job_ids):
        # Often at first, since most jobs are short, and less often in a crowd, whose jobs queue anyway.
        sleep(min(0.004 * (1 + len(_sleepers)) + waited / 30, LONGEST_POLL_SECONDS, seconds - waited))


def _any_unfinished(job_ids: Sequence[str]) -> bool:
    """In plain SQL: this is asked 200 times a second, and the ORM would take a fifth of a core for that."""
    with connection.cursor() as cursor:
        marks = ", ".join(["%s"] * len(job_ids))
        cursor.execute(f"SELECT status FROM {Job._meta.db_table} WHERE id IN ({marks})", list(job_ids))
        return any(status in UNFINISHED for (status,) in cursor.fetchall())


def wait_for_start() -> None:
    """So that a request does not compile what the worker is compiling already."""
    while starting.is_set():
        sleep(0.1)
