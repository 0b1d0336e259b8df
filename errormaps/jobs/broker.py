"""Talking to Celery's broker. No failure here reaches the caller: the job is already safe in the database."""

import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from celery import current_app

from errormaps import Json
from errormaps.jobs.kinds import kind_of, time_limit_seconds
from errormaps.models import Tile, new_id

logger = logging.getLogger(__name__)

# While the broker is down, only one request in this time pays for finding that out.
BACKOFF_SECONDS = 2
# By its number, since a worker on Windows does not know the name. There the task's heartbeat ends it.
SIGKILL = 9

_backoff_until = 0.0


def is_backing_off() -> bool:
    return time.monotonic() < _backoff_until


@contextmanager
def _tolerated() -> Iterator[None]:
    global _backoff_until
    try:
        yield
    except Exception as error:  # Each transport raises errors of its own.
        if time.monotonic() > _backoff_until + 10 * BACKOFF_SECONDS:
            logger.warning("The broker did not answer; jobs wait in the database until it does: %s", error)
        _backoff_until = time.monotonic() + BACKOFF_SECONDS


def publish(tile: Tile) -> bool:
    """Each message has a task id of its own, which becomes the claim of the attempt that it starts."""
    if not is_backing_off():
        with _tolerated():
            options: Json = {"queue": tile.queue, "time_limit": time_limit_seconds(tile), "ignore_result": True}
            current_app.send_task(kind_of(tile).task, [tile.job_id, tile.pk], task_id=new_id(), **options)
            return True
    return False


def terminate(task_ids: Sequence[str]) -> None:
    """SIGKILL, because a process does not act on SIGTERM until its compiled call returns."""
    if task_ids and not is_backing_off():
        with _tolerated():
            current_app.control.revoke(list(task_ids), terminate=True, signal=SIGKILL)  # type: ignore[arg-type]


def is_empty(queue: str) -> bool:
    """False if there is no telling."""
    if not is_backing_off():
        with _tolerated(), current_app.connection_for_write() as connection:
            return not connection.default_channel.queue_declare(queue).message_count  # type: ignore[attr-defined]
    return False


def is_reachable() -> bool:
    with _tolerated(), current_app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        return True
    return False
