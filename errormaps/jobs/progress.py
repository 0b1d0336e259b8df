"""What an unfinished job's owner can expect."""

from django.utils import timezone
from django.utils.translation import gettext as _

from errormaps.jobs import broker, heartbeats
from errormaps.models import UNFINISHED, Job, Status
from errormaps.refusals import disk_full
from errormaps.store import disk

# Before this, the pace says little about the rest.
LEAST_PROGRESS, LEAST_SECONDS = 0.02, 1.0


def seconds_left(job: Job) -> float | None:
    """If the job keeps the pace that it has had."""
    if job.status != Status.RUNNING or job.started is None or job.progress < LEAST_PROGRESS:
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
    """Why a job does not move, unless it is only waiting for its turn."""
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
    return None
