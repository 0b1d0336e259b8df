"""The web process's database connections, of which there are TOAWEB_WEB_THREADS.

Under ASGI each request has a new thread, so Django would connect anew for each, and without limit. Its own pool is
for PostgreSQL alone. A request works only while it holds a connection, so this also bounds how many work at once.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from queue import LifoQueue

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.base.base import BaseDatabaseWrapper

_idle: LifoQueue[BaseDatabaseWrapper] = LifoQueue()
for _ in range(settings.TOAWEB_WEB_THREADS):
    _idle.put(connections.create_connection(DEFAULT_DB_ALIAS))  # It connects when it is first used.
_thread = threading.local()


def _take() -> None:
    connections[DEFAULT_DB_ALIAS] = connection = _idle.get()
    connection.inc_thread_sharing()
    connection.close_if_unusable_or_obsolete()
    _thread.has_borrowed = True


def _give_back() -> None:
    connection, _thread.has_borrowed = connections[DEFAULT_DB_ALIAS], False
    del connections[DEFAULT_DB_ALIAS]
    connection.dec_thread_sharing()
    _idle.put(connection)


@contextmanager
def borrowed() -> Iterator[None]:
    _take()
    try:
        yield
    finally:
        _give_back()


@contextmanager
def released() -> Iterator[None]:
    """Let another request have this thread's connection meanwhile. Not for use in a transaction."""
    if not getattr(_thread, "has_borrowed", False):
        yield
        return
    _give_back()
    try:
        yield
    finally:
        _take()
