"""Which workers are alive, and how many tasks of each queue they can run at once."""

import threading
from datetime import timedelta

from django.db.models import QuerySet
from django.db.models.functions import Now

from errormaps.models import WorkerHeartbeat, new_id
from errormaps.store.database import writing

SILENT_SECONDS = 10  # a worker that has been silent for longer does not count as alive

# Set in a web process until its kernels, and its embedded worker, are ready.
starting = threading.Event()


def live_workers() -> QuerySet[WorkerHeartbeat]:
    return WorkerHeartbeat.objects.filter(heard__gt=Now() - timedelta(seconds=SILENT_SECONDS))


def slots_for(queue: str) -> int:
    return sum(slots.get(queue, 0) for slots in live_workers().values_list("slots", flat=True))


def beat(name: str, slots: dict[str, int]) -> None:
    with writing():
        if not WorkerHeartbeat.objects.filter(name=name).update(heard=Now(), slots=slots):
            WorkerHeartbeat.objects.filter(heard__lt=Now() - timedelta(days=1)).delete()
            WorkerHeartbeat.objects.create(name=name, heard=Now(), slots=slots)


def forget(name: str) -> None:
    with writing():
        WorkerHeartbeat.objects.filter(name=name).delete()


def check_writable() -> None:
    """Workers also go unseen when nothing can be written. This raises the error that says why."""
    with writing():
        WorkerHeartbeat.objects.create(name=new_id(), heard=Now()).delete()
