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


def places_for(queue: str) -> int:
    return sum(places.get(queue, 0) for places in live_workers().values_list("places", flat=True))


def beat(name: str, places: dict[str, int]) -> None:
    with writing():
        if not WorkerHeartbeat.objects.filter(name=name).update(heard=Now(), places=places):
            WorkerHeartbeat.objects.filter(heard__lt=Now() - timedelta(days=1)).delete()
            WorkerHeartbeat.objects.create(name=name, heard=Now(), places=places)


def forget(name: str) -> None:
    with writing():
        WorkerHeartbeat.objects.filter(name=name).delete()


def try_writing() -> None:
    """Workers also go unseen when nothing can be written. This raises the error that says why."""
    with writing():
        WorkerHeartbeat.objects.create(name=new_id(), heard=Now()).delete()
