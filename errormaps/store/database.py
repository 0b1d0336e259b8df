"""Writing to the database, and outlasting its restarts."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from django.conf import settings
from django.db import InterfaceError, InternalError, OperationalError, connection, transaction

from errormaps.store import disk

logger = logging.getLogger(__name__)

T = TypeVar("T")
OUTAGES = (OperationalError, InterfaceError)
# Storing a study's maps computes between statements, so a very short lease must not cut it off.
LEAST_IDLE_SECONDS = 10
IDLE_TIMEOUT_SQLSTATE = "25P03"

_sqlite_writer = threading.RLock()


@contextmanager
def writing() -> Iterator[None]:
    """A transaction.

    SQLite has one writer at a time, and makes the others poll for their turn with growing sleeps, so an unlucky
    thread can wait for seconds. A lock hands the turn on at once.
    """
    if connection.vendor == "sqlite":
        with _sqlite_writer, transaction.atomic():
            yield
    else:
        with _ended_when_idle():
            yield


@contextmanager
def _ended_when_idle() -> Iterator[None]:
    """A process that freezes or loses its network while it holds a job's row would hold up that job for ever."""
    outermost = not connection.in_atomic_block
    try:
        with transaction.atomic():
            if outermost:
                idle_ms = round(1000 * min(max(settings.TOAWEB_LEASE_SECONDS, LEAST_IDLE_SECONDS), 86_400))
                with connection.cursor() as cursor:
                    cursor.execute("SELECT set_config('idle_in_transaction_session_timeout', %s, true)", [str(idle_ms)])
            yield
    except InternalError as error:
        if getattr(error.__cause__, "sqlstate", None) != IDLE_TIMEOUT_SQLSTATE:
            raise
        # To the process that wakes up, this is a lost connection like any other.
        raise OperationalError(*error.args) from error


def retry_during_outage(action: Callable[[], T], seconds: float) -> T:
    """Repeat an action, which must be safe to repeat, while the database is away."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return action()
        except OUTAGES as error:
            connection.close()
            if time.monotonic() > deadline or disk.is_cause_of(error):
                raise
            logger.warning("The database did not answer; trying again: %s", error)
            time.sleep(1)
