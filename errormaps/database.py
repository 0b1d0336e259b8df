"""Writing to the database, and outlasting its restarts."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import TypeVar

from django.db import InterfaceError, OperationalError, connection, transaction

logger = logging.getLogger(__name__)

T = TypeVar("T")
OUTAGES = (OperationalError, InterfaceError)

_sqlite_writer = threading.RLock()


@contextmanager
def writing() -> Iterator[None]:
    """A transaction.

    SQLite has one writer at a time, and makes the others poll for their turn with growing sleeps, so an unlucky
    thread can wait for seconds. A lock hands the turn on at once.
    """
    with _sqlite_writer if connection.vendor == "sqlite" else nullcontext(), transaction.atomic():
        yield


def persist(action: Callable[[], T], seconds: float) -> T:
    """Repeat an action, which must be safe to repeat, while the database is away."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return action()
        except OUTAGES as error:
            connection.close()
            if time.monotonic() > deadline:
                raise
            logger.warning("The database did not answer; trying again: %s", error)
            time.sleep(1)
