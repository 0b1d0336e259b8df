"""What an unfinished job's owner can expect."""

from django.utils import timezone
from django.utils.translation import gettext as _

from errormaps.jobs import broker, heartbeats
from errormaps.jobs.kinds import KINDS, STUDY_TASK
from errormaps.models import UNFINISHED, Evaluation, Job, Status, Tile
from errormaps.refusals import disk_full
from errormaps.store import disk

# Before this, the pace says little about the rest.
LEAST_PROGRESS, LEAST_SECONDS = 0.02, 1.0
LEAST_STUDY_PROGRESS = 0.1
# In a study's stored request: its progress is even in time. A search's stages, for one, differ in pace tenfold.
STEADY = "steady"


def seconds_left(job: Job) -> float | None:
    """If the job keeps the pace that it has had. None where that would mislead."""
    if job.status != Status.RUNNING or job.started is None or job.progress < LEAST_PROGRESS:
        return None
    if job.kind != Evaluation.KIND and not (job.progress >= LEAST_STUDY_PROGRESS and job.request.get(STEADY)):
        return None
    elapsed = (timezone.now() - job.started).total_seconds()
    return round(elapsed * (1 - job.progress) / job.progress, 1) if elapsed >= LEAST_SECONDS else None


def starting_notice() -> str | None:
    if not heartbeats.starting.is_set():
        return None
    return _(
        "The service is preparing its calculations for this computer. The first start takes about a quarter of a "
        "minute. You can place stations meanwhile; maps follow by themselves."
    )


def waiting_for(job: Job) -> str | None:
    """Why a job does not move."""
    if job.status not in UNFINISHED:
        return None
    if disk.is_full():
        return str(disk_full())
    if notice := starting_notice():
        return notice
    if (timezone.now() - job.created).total_seconds() < LEAST_SECONDS:
        return None
    if broker.is_backing_off() or not heartbeats.live_workers().exists():
        return _("No worker can be reached. The job is saved, and goes on when one is back.")
    return _studies_ahead(job) if job.status == Status.QUEUED and KINDS[job.kind].task == STUDY_TASK else None


def _studies_ahead(job: Job) -> str | None:
    """A study runs to its end once it has begun, so the wait can be long."""
    ahead = Tile.objects.filter(queue=KINDS[job.kind].queue, job__created__lt=job.created)
    done = list(ahead.values_list("job__progress", flat=True))
    if not done:
        return None
    return _(
        "Waiting for its turn. Studies ahead of it: %(count)d; the one that is running is %(percent)d %% done."
    ) % {"count": len(done), "percent": 100 * max(done)}
