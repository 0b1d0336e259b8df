"""A tile's life: claimed, kept alive, then completed or handed out again.

Leases are timed by the database's clock, so the workers' clocks need not agree. A transaction that touches both a
job and its tiles locks the job first, which rules out deadlocks on PostgreSQL.
"""

import logging
from datetime import timedelta

from django.conf import settings
from django.db.models import Exists, OuterRef, QuerySet, Value
from django.db.models.functions import Coalesce, Now
from django.utils import timezone
from django.utils.translation import gettext_noop

from errormaps.jobs import lifecycle
from errormaps.jobs.kinds import KINDS, Save
from errormaps.models import UNFINISHED, Job, Status, Tile, new_id
from errormaps.store.database import writing
from locator import ENGINE_VERSION

logger = logging.getLogger(__name__)

WORKER_LOST = gettext_noop(
    "The worker died or fell silent each of the %(attempts)d times it tried this job. It may have run out of memory: "
    "try a coarser grid, or ask whoever runs the service to read its log."
)
CRASHED = gettext_noop(
    "The computation failed %(attempts)d times with %(error)s. This is a fault in the service, not in your request: "
    "its log has the details."
)


def attempts_before_last() -> int:
    """A first attempt never counts as a last one, even where only one is allowed: nothing speaks against its tile."""
    return max(int(settings.TOAWEB_MAX_ATTEMPTS) - 1, 1)


def next_tile(lane: str, *, last_attempts: bool = True) -> Tile | None:
    """The waiting tile whose turn it is."""
    waiting = Tile.objects.filter(claim="")
    if not last_attempts:
        waiting = waiting.filter(attempts__lt=attempts_before_last())
    kinds = [name for name, kind in KINDS.items() if kind.lane == lane]
    jobs = Job.objects.filter(Exists(waiting.filter(job=OuterRef("pk"))), status__in=UNFINISHED, kind__in=kinds)
    return waiting.filter(job__in=jobs.order_by("turn").values("pk")[:1]).order_by("pk").first()


def claim(tile: Tile) -> bool:
    """Take a waiting tile. False if another worker was quicker, or the job has ended."""
    token = new_id()
    with writing():
        job = Job.objects.filter(pk=tile.job_id, status__in=UNFINISHED)
        now = timezone.now()
        if not job.update(status=Status.RUNNING, turn=now, started=Coalesce("started", Value(now))):
            return False
        # The attempt is counted before the work, because a tile may kill the process that runs it.
        waiting = Tile.objects.filter(pk=tile.pk, claim="", attempts=tile.attempts)
        if not waiting.update(claim=token, heard=Now(), attempts=tile.attempts + 1):
            return False
    tile.claim = token
    tile.attempts += 1
    return True


def renew(tile: Tile, progress: float) -> bool:
    """Extend the lease. False if the tile is no longer this claim's."""
    with writing():
        Job.objects.filter(pk=tile.job_id, status=Status.RUNNING, tile_count=1, progress__lt=progress).update(
            progress=progress
        )
        # A lease that ran out in a database outage is taken up again, unless somebody else has the tile by now.
        ours = Tile.objects.filter(pk=tile.pk, claim__in=[tile.claim, ""], attempts=tile.attempts)
        return bool(ours.update(claim=tile.claim, heard=Now()))


def complete(tile: Tile, save: Save) -> None:
    """Store a tile's outcome, unless that has been done: of two runs of one tile, the first to get here counts."""
    with writing():
        job = Job.objects.filter(pk=tile.job_id)
        counts = job.select_for_update().values_list("tiles_done", "tile_count").first()
        if counts is None or not Tile.objects.filter(pk=tile.pk).delete()[0]:
            return
        result = save()
        done, total = counts[0] + 1, counts[1]
        if tile.closing:
            finished = {"result": result, "engine_version": ENGINE_VERSION, "progress": 1}
            lifecycle.end(tile.job_id, Status.DONE, tiles_done=done, **finished)
            return
        job.update(tiles_done=done, progress=done / total)
        if done == total - 1:
            Tile.objects.create(job_id=tile.job_id, closing=True)


def hand_back(tile: Tile) -> None:
    """Return a tile that is not to blame for being unfinished, so its attempt does not count."""
    with writing():
        _held(tile).update(claim="", attempts=tile.attempts - 1)


def record_crash(tile: Tile, error: Exception) -> None:
    _retry_or_fail(tile, _held(tile), CRASHED, error=type(error).__name__)


def sweep(lease_seconds: float) -> None:
    """Hand out again the tiles whose workers have been silent for longer than this."""
    silent = Tile.objects.filter(claim__gt="", heard__lte=Now() - timedelta(seconds=lease_seconds))
    for tile in silent:
        logger.warning("The worker of %s fell silent in attempt %d", tile, tile.attempts)
        _retry_or_fail(tile, silent & _held(tile), WORKER_LOST)


def _held(tile: Tile) -> QuerySet[Tile]:
    return Tile.objects.filter(pk=tile.pk, claim=tile.claim)


def _retry_or_fail(tile: Tile, still_held: QuerySet[Tile], reason: str, **params: str) -> None:
    with writing():
        Job.objects.filter(pk=tile.job_id).select_for_update().values("pk").first()
        if still_held.update(claim="") and tile.attempts >= settings.TOAWEB_MAX_ATTEMPTS:
            lifecycle.fail(tile.job_id, reason, attempts=tile.attempts, **params)
