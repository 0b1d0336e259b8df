"""Handing tiles to Celery, a few at a time.

Celery's queues are first come, first served. So a `share`, which is one large job or one caller's small ones, has only
as many messages out as the workers can take, and each tile that ends sends the next to the back of the queue.
"""

from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models.functions import Now

from errormaps.jobs import broker
from errormaps.jobs.heartbeats import slots_for
from errormaps.jobs.kinds import SIDE_QUEUES
from errormaps.models import Tile
from errormaps.store import disk
from errormaps.store.database import OUTAGES, writing

# Longer than a message takes from the database through an empty queue to its claim.
TRANSIT_SECONDS = 3


def send_after_commit(queue: str, share: str) -> None:
    def send() -> None:
        with suppress(*OUTAGES):  # The reconciler will.
            send_due(queue, share)

    transaction.on_commit(send)


def send_due(queue: str, share: str) -> None:
    tiles = Tile.objects.filter(queue=queue, share=share)
    if broker.is_backing_off() or not tiles.filter(sent=None).exists() or disk.is_full():
        return
    # One more than can run, so that no worker waits for the next. A side queue must stay within its own processes.
    free_slots = max(slots_for(queue), 1) + (queue not in SIDE_QUEUES) - tiles.exclude(sent=None).count()
    if free_slots <= 0:
        return
    with writing():
        due = list(tiles.filter(sent=None).order_by("pk").select_for_update(skip_locked=True)[:free_slots])
        tiles.filter(pk__in=[tile.pk for tile in due]).update(sent=Now())
    if unsent := [tile.pk for tile in due if not broker.publish(tile)]:
        _mark_unsent(pk__in=unsent)


def send_overdue() -> None:
    """Publish what was never sent, and what was sent but seems lost. A second message for a tile does no harm."""
    waiting = Tile.objects.filter(claim="")
    late = Now() - timedelta(seconds=TRANSIT_SECONDS)
    for queue in set(waiting.filter(sent__lt=late).values_list("queue", flat=True)):
        if broker.is_empty(queue):
            _mark_unsent(queue=queue, sent__lt=late)
        elif slots_for(queue) and not broker.is_backing_off():
            _mark_unsent(queue=queue, sent__lt=late - timedelta(seconds=settings.TOAWEB_LEASE_SECONDS))
    for queue, share in waiting.filter(sent=None).values_list("queue", "share").distinct():
        send_due(queue, share)


def _mark_unsent(**which: Any) -> None:
    with writing():
        # A tile that is locked is being claimed or deleted.
        found = Tile.objects.filter(claim="", **which).select_for_update(skip_locked=True)
        Tile.objects.filter(pk__in=list(found.values_list("pk", flat=True))).update(sent=None)
