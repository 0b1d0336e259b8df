"""The Celery tasks. Each runs one tile, named by its id; a study or an export is a job of one tile."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from celery import Task, shared_task, signals
from celery.exceptions import WorkerLostError
from celery.worker import request
from django.db import close_old_connections

from errormaps.jobs import claims, lifecycle
from errormaps.jobs.attempt import OUTAGE_SECONDS, Attempt
from errormaps.jobs.kinds import EXPORT_TASK, STUDY_TASK, TILE_TASK
from errormaps.models import Tile
from errormaps.store.database import retry_during_outage

# What Celery's main process saw happen to a task, and the task's id. Another thread stores them, when woken.
unrecorded_failures: deque[tuple[Callable[[Tile], object], str]] = deque()
on_failure_noted: Callable[[], object] | None = None


def _note(record: Callable[[Tile], object], task_id: str) -> None:
    if on_failure_noted:
        unrecorded_failures.append((record, task_id))
        on_failure_noted()


class Request(request.Request):
    def on_timeout(self, soft: bool, timeout: float) -> None:
        if not soft:
            _note(claims.record_timeout, self.id)
        super().on_timeout(soft, timeout)

    def terminate(self, pool: Any, signal: Any = None) -> None:
        """An operator who terminates a task cancels its job. A thread cannot be killed, so its heartbeat ends it."""
        _note(lambda tile: lifecycle.cancel(tile.job_id), self.id)
        with suppress(NotImplementedError):
            super().terminate(pool, signal)


class TileTask(Task):  # type: ignore[type-arg]
    Request = f"{__name__}:Request"


@signals.task_failure.connect
def _note_death(task_id: str, exception: BaseException, **details: Any) -> None:
    if isinstance(exception, WorkerLostError):
        _note(claims.record_death, task_id)


def perform(job_id: str, tile_id: int, task_id: str) -> str:
    close_old_connections()
    tile = retry_during_outage(lambda: claims.claim(job_id, tile_id, task_id), OUTAGE_SECONDS)
    return Attempt(tile).run() if tile else "no longer waiting"


# A worker takes a message only while few enough are unacknowledged, so this is what limits its tiles.
@shared_task(name=TILE_TASK, bind=True, base=TileTask, acks_late=True)
def tile(task: Any, job_id: str, tile_id: int) -> str:
    return perform(job_id, tile_id, task.request.id)


# These two are acknowledged as they start, and so take no tile's place. If they are lost, the reconciler knows.
@shared_task(name=STUDY_TASK, bind=True, base=TileTask)
def study(task: Any, job_id: str, tile_id: int) -> str:
    return perform(job_id, tile_id, task.request.id)


@shared_task(name=EXPORT_TASK, bind=True, base=TileTask)
def export(task: Any, job_id: str, tile_id: int) -> str:
    return perform(job_id, tile_id, task.request.id)
