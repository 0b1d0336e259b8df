"""A job's life as its owner sees it: submitted, waited for, ended."""

import logging
import threading
import time
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from errormaps.jobs import broker
from errormaps.jobs.kinds import KINDS
from errormaps.models import UNFINISHED, Block, Job, Status, Tile
from errormaps.refusals import Refusal
from errormaps.store.database import writing
from locator import ENGINE_VERSION

logger = logging.getLogger(__name__)

# A one-tile job goes before any larger job that has waited less than this, so neither sort can starve the other.
HEAD_START = timedelta(seconds=120)
# Each job a caller already has queued puts the next one back by this much, so a script does not hold up people.
BACKLOG_PENALTY = timedelta(seconds=0.5)

_some_job_ended = threading.Condition()
# Half of the web threads always stay free of held requests.
_waiting_places = threading.BoundedSemaphore(settings.TOAWEB_WEB_THREADS // 2)


def submit(job: Job, tiles: Sequence[range] = (range(0),)) -> None:
    """Store a new job and its tiles, then wake the workers. Once this returns, the job will end."""
    single = len(tiles) == 1
    job.kind = job.kind or job.KIND
    job.engine_version = ENGINE_VERSION
    job.tile_count = 1 if single else len(tiles) + 1
    with writing():
        backlog = Job.objects.filter(caller=job.caller).count() if job.caller else 0
        if backlog >= settings.TOAWEB_MAX_QUEUED_JOBS:
            message = _("You have %(count)d jobs waiting, which is the limit. Let some finish, or cancel them.")
            raise Refusal(None, "queue_full", message % {"count": backlog}, status=429, retry_after_seconds=10)
        job.turn = timezone.now() + (backlog * BACKLOG_PENALTY - HEAD_START if single else timedelta())
        job.save(force_insert=True)
        Tile.objects.bulk_create(
            Tile(job_id=job.id, first_cell=cells.start, cell_count=len(cells), closing=single) for cells in tiles
        )
    logger.info("Queued %s %s in %d tiles", job.kind, job.id, len(tiles))
    broker.wake(KINDS[job.kind].lane, len(tiles))


def end(job_id: str, status: Status, **fields: Any) -> bool:
    """Give an unfinished job its last status. False if it had ended already: a finished job never changes."""
    with writing():
        unfinished = Job.objects.filter(pk=job_id, status__in=UNFINISHED)
        if not unfinished.update(status=status, ended=timezone.now(), caller="", **fields):
            return False
        Tile.objects.filter(job_id=job_id).delete()
        if status != Status.DONE:
            Block.objects.filter(job_id=job_id).delete()
        transaction.on_commit(lambda: _announce(job_id, status))
    return True


def fail(job_id: str, template: str, **params: Any) -> None:
    """The reason is stored untranslated, since each reader has a language of their own."""
    end(job_id, Status.FAILED, failure={"template": template, "params": params})


def _announce(job_id: str, status: Status) -> None:
    logger.log(logging.ERROR if status == Status.FAILED else logging.INFO, "Job %s: %s", job_id, status)
    with _some_job_ended:
        _some_job_ended.notify_all()


def wait_for_end(job_ids: Sequence[str], seconds: float) -> None:
    """Return when the jobs have ended or the time is up; at once when too many requests are waiting already."""
    if seconds <= 0 or not _waiting_places.acquire(blocking=False):
        return
    try:
        began = time.monotonic()
        unfinished = Job.objects.filter(pk__in=job_ids, status__in=UNFINISHED)
        while (waited := time.monotonic() - began) < seconds and unfinished.exists():
            # Workers in other processes cannot signal, so look again: often at first, since most jobs are short.
            with _some_job_ended:
                _some_job_ended.wait(min(0.02 + waited / 10, 0.25, seconds - waited))
    finally:
        _waiting_places.release()
