"""The Celery app, as `celery -A toaweb` finds it. `errormaps` reaches it as Celery's default app."""

import os
from typing import Any

import django
import django.apps
from celery import Celery, signals
from django.conf import settings
from kombu import Exchange, Queue

from errormaps.jobs.kinds import QUEUES, SIDE_QUEUES, SMALL_QUEUE

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "toaweb.settings")
# Celery lets these override its settings. One that is meant for another program would send our jobs there.
for stray in ("BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL", "RESULT_BACKEND", "LOADER"):
    os.environ.pop(f"CELERY_{stray}", None)


def default_concurrency() -> int:
    """A second process for tiles computes while the first is storing; an operator who allows one thread gets one."""
    return min(int(settings.TOAWEB_THREADS), 2) + len(SIDE_QUEUES)


def _queues() -> dict[str, Any]:
    queues = [Queue(name, Exchange(name), name) for name in QUEUES]
    return {"task_queues": queues, "task_default_queue": SMALL_QUEUE, "worker_concurrency": default_concurrency()}


# Celery's own Django support would open a new database connection for every task.
app = Celery("toaweb", fixups=[], include=["errormaps.jobs.tasks", "toaweb.running.worker"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.add_defaults(_queues)
app.set_default()


@signals.import_modules.connect
def _set_up_django(**details: Any) -> None:
    if not django.apps.apps.ready:
        django.setup()
