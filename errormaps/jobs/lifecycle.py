"""A job's life as its owner sees it: submitted, then ended."""

import logging
from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from errormaps.jobs import broker, heartbeats, sending
from errormaps.jobs.kinds import EXPORT_KINDS, KINDS, SIDE_QUEUES, TILES_QUEUE
from errormaps.models import UNFINISHED, Block, Job, Status, Tile
from errormaps.refusals import Refusal
from errormaps.store import disk
from errormaps.store.database import writing
from locator import ENGINE_VERSION

logger = logging.getLogger(__name__)


def submit(job: Job, tiles: Sequence[range] = (range(0),)) -> None:
    """Store a new job and its tiles, then tell Celery. Once this returns, the job will end."""
    single = len(tiles) == 1
    job.kind = job.kind or job.KIND
    job.engine_version = ENGINE_VERSION
    job.tile_count = 1 if single else len(tiles) + 1
    queue = KINDS[job.kind].queue if single else TILES_QUEUE
    share = "" if queue in SIDE_QUEUES else job.caller if single else job.id
    disk.require_space()
    with writing():
        backlog = Job.objects.filter(caller=job.caller).count() if job.caller else 0
        if backlog >= settings.TOAWEB_MAX_QUEUED_JOBS:
            message = _("You have %(count)d jobs waiting, which is the limit. Let some finish, or cancel them.")
            raise Refusal(None, "queue_full", message % {"count": backlog}, status=429, retry_after_seconds=10)
        job.save(force_insert=True)
        Tile.objects.bulk_create(
            Tile(job_id=job.id, first_cell=cells.start, cell_count=len(cells), closing=single, queue=queue, share=share)
            for cells in tiles
        )
        sending.send_after_commit(queue, share)
    level = logging.DEBUG if job.kind in EXPORT_KINDS else logging.INFO
    logger.log(level, "Queued %s %s in %d tiles", job.kind, job.id, len(tiles))


def has_worker(kind: str) -> bool:
    """Whether a job of this kind, submitted now, would be run."""
    return bool(heartbeats.slots_for(KINDS[kind].queue)) and not broker.is_backing_off() and not disk.is_full()


def lock(job_id: str) -> bool:
    """Hold the job's row until the transaction ends. False if the job is gone."""
    return Job.objects.filter(pk=job_id).select_for_update().values("pk").first() is not None


def end(job_id: str, status: Status, **fields: Any) -> bool:
    """Give an unfinished job its last status, and stop its tasks. False if it had ended: it then never changes."""
    with writing():
        unfinished = Job.objects.filter(pk=job_id, status__in=UNFINISHED)
        if not unfinished.update(status=status, ended=timezone.now(), caller="", **fields):
            return False
        if status != Status.DONE:
            tiles = Tile.objects.filter(job_id=job_id)
            sent = list(tiles.exclude(sent=None))
            tiles.delete()
            Block.objects.filter(job_id=job_id).delete()
            transaction.on_commit(lambda: broker.terminate([tile.claim for tile in sent if tile.claim]))
            for queue, share in {(tile.queue, tile.share) for tile in sent}:
                sending.send_after_commit(queue, share)
        level = logging.ERROR if status == Status.FAILED else logging.INFO
        transaction.on_commit(lambda: logger.log(level, "Job %s: %s", job_id, status))
    return True


def cancel(job_id: str) -> bool:
    disk.release_reserve()
    return end(job_id, Status.CANCELLED)


def fail(job_id: str, template: str, /, **params: Any) -> None:
    """The reason is stored untranslated, since each reader has a language of their own."""
    end(job_id, Status.FAILED, failure={"template": template, "params": params})
