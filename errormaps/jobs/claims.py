"""A tile's life: claimed by a task, kept alive, then completed or sent again.

Leases are timed by the database's clock, so the workers' clocks need not agree. A transaction that touches both a
job and its tiles locks the job first, which rules out deadlocks on PostgreSQL.
"""

import logging
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db.models import F, QuerySet, Value
from django.db.models.functions import Coalesce, Now
from django.utils import timezone
from django.utils.translation import gettext_noop

from errormaps.jobs import lifecycle, sending
from errormaps.jobs.kinds import EXPORT_TASK, SMALL_QUEUE, Save, kind_of, time_limit_seconds
from errormaps.models import UNFINISHED, Job, Status, Tile
from errormaps.store.database import writing
from locator import ENGINE_VERSION, InputError

logger = logging.getLogger(__name__)

WORKER_LOST = gettext_noop(
    "The worker died or fell silent each of the %(attempts)d times it tried this job. It may have run out of memory: "
    "try a coarser grid, or ask whoever runs the service to read its log."
)
CRASHED = gettext_noop(
    "The computation failed %(attempts)d times with %(error)s. This is a fault in the service, not in your request: "
    "its log has the details."
)
TIMED_OUT = gettext_noop(
    "A part of this job ran past its time limit of %(seconds)g s each of the %(attempts)d times it was tried. "
    "Use fewer trials or stations, or ask whoever runs the service to raise TOAWEB_TILE_SECONDS."
)


def claim(job_id: str, tile_id: int, task_id: str) -> Tile | None:
    """Take a waiting tile. None if another task was quicker, or the job has ended."""
    with writing():
        job = Job.objects.filter(pk=job_id, status__in=UNFINISHED)
        if not job.update(status=Status.RUNNING, started=Coalesce("started", Value(timezone.now()))):
            return None
        tile = Tile.objects.filter(pk=tile_id, job_id=job_id)
        # The attempt is counted before the work, because a tile may kill the process that runs it.
        taken = tile.filter(claim="").update(claim=task_id, heard=Now(), sent=Now(), attempts=F("attempts") + 1)
        return tile.get() if taken else None


def renew(tile: Tile, progress: float) -> bool:
    """Extend the lease. False if the tile is no longer this claim's."""
    with writing():
        Job.objects.filter(pk=tile.job_id, status=Status.RUNNING, tile_count=1, progress__lt=progress).update(
            progress=progress
        )
        # A lease that ran out in a database outage is taken up again, unless somebody else has the tile by now.
        ours = Tile.objects.filter(pk=tile.pk, claim__in=[tile.claim, ""], attempts=tile.attempts)
        return bool(ours.update(claim=tile.claim, heard=Now(), sent=Coalesce("sent", Now())))


def complete(tile: Tile, save: Save) -> None:
    """Store a tile's outcome, unless that has been done: of two runs of one tile, the first to get here counts."""
    with writing():
        job = Job.objects.filter(pk=tile.job_id)
        counts = job.select_for_update().values_list("tiles_done", "tile_count").first()
        if counts is None or not Tile.objects.filter(pk=tile.pk).delete()[0]:
            return
        result = save()
        sending.send_after_commit(tile.queue, tile.share)
        done, total = counts[0] + 1, counts[1]
        if kind_of(tile).task == EXPORT_TASK and result is None:
            job.only("pk").delete()
        elif tile.closing:
            finished = {"result": result, "engine_version": ENGINE_VERSION, "progress": 1}
            lifecycle.end(tile.job_id, Status.DONE, tiles_done=done, **finished)
        else:
            job.update(tiles_done=done, progress=done / total)
            if done == total - 1:
                Tile.objects.create(job_id=tile.job_id, closing=True, queue=SMALL_QUEUE, share=tile.share)
                sending.send_after_commit(SMALL_QUEUE, tile.share)


def held_by(task_ids: Iterable[str]) -> QuerySet[Tile]:
    return Tile.objects.filter(claim__in=list(task_ids))


def hand_back(tile: Tile) -> None:
    """Return a tile that is not to blame for being unfinished, so its attempt does not count."""
    with writing():
        _held(tile).update(claim="", sent=None, attempts=tile.attempts - 1)


def record_crash(tile: Tile, error: Exception) -> None:
    _retry_or_fail(tile, _held(tile), CRASHED, error=type(error).__name__)


def record_refusal(tile: Tile, error: InputError) -> None:
    with writing():
        lifecycle.lock(tile.job_id)
        # Without its claim, this task is not among those that ending the job terminates.
        _held(tile).update(claim="")
        reason = {"template": error.message.template, "params": dict(error.message.params)}
        lifecycle.end(tile.job_id, Status.FAILED, failure=reason | {"field": error.field, "code": error.code})


def record_death(tile: Tile) -> None:
    logger.warning("The process of %s died in attempt %d", tile, tile.attempts)
    _retry_or_fail(tile, _held(tile), WORKER_LOST)


def record_timeout(tile: Tile) -> None:
    logger.warning("Attempt %d at %s ran past its time limit", tile.attempts, tile)
    _retry_or_fail(tile, _held(tile), TIMED_OUT, seconds=time_limit_seconds(tile))


def sweep(lease_seconds: float) -> None:
    """Send again the tiles whose workers have been silent for longer than this."""
    silent = Tile.objects.filter(claim__gt="", heard__lte=Now() - timedelta(seconds=lease_seconds))
    for tile in silent:
        logger.warning("The worker of %s fell silent in attempt %d", tile, tile.attempts)
        _retry_or_fail(tile, silent & _held(tile), WORKER_LOST)


def _held(tile: Tile) -> QuerySet[Tile]:
    return Tile.objects.filter(pk=tile.pk, claim=tile.claim)


def _retry_or_fail(tile: Tile, still_held: QuerySet[Tile], reason: str, **params: Any) -> None:
    with writing():
        lifecycle.lock(tile.job_id)
        if still_held.update(claim="", sent=None) and tile.attempts >= settings.TOAWEB_MAX_ATTEMPTS:
            lifecycle.fail(tile.job_id, reason, attempts=tile.attempts, **params)
        sending.send_after_commit(tile.queue, tile.share)
