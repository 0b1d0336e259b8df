"""The settings, with the pool that Windows and macOS get."""

from toaweb.settings import *  # noqa: F403

CELERY_WORKER_POOL = "threads"
