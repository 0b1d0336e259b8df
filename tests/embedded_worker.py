"""A real Celery worker in this process, on threads, so that tests can reach into what it computes."""

import threading
from pathlib import Path

from django.conf import settings

from errormaps.jobs import claims, file_transport, heartbeats, tasks
from errormaps.jobs.kinds import QUEUES
from errormaps.jobs.reconciler import Reconciler
from errormaps.models import Tile
from tests.servers import wait_until
from toaweb.celery import app

NAME = "tests"


class Present(Reconciler):
    def round(self):
        heartbeats.beat(NAME, dict.fromkeys(QUEUES, 1))
        super().round()


class Worker:
    """It runs one tile at a time, beside studies and exports. While it is stopped, it drops its messages."""

    def __init__(self):
        self.running, self._reconciler, self._perform = set(), None, tasks.perform
        tasks.perform = self._perform_unless_stopped
        file_transport.purge(Path(settings.CELERY_BROKER_TRANSPORT_OPTIONS["control_folder"]))
        alone = {"without_gossip": True, "without_heartbeat": True, "without_mingle": True}
        ready = threading.Event()
        controller = app.WorkController(
            pool_cls="threads", use_eventloop=False, ready_callback=lambda consumer: ready.set(), **alone
        )
        controller.consumer.initial_prefetch_count = 1
        threading.Thread(target=controller.start, name="celery", daemon=True).start()
        assert ready.wait(120)

    def start(self):
        heartbeats.beat(NAME, dict.fromkeys(QUEUES, 1))
        Tile.objects.filter(claim="").update(sent=None)
        self._reconciler = Present()
        self._reconciler.start()

    def stop(self, wait_seconds=0):
        reconciler, self._reconciler = self._reconciler, None
        if reconciler:
            reconciler.stop(60)
            heartbeats.forget(NAME)
        if self._hand_back() and wait_seconds:
            wait_until(lambda: not self._hand_back(), wait_seconds, "the worker's tasks to end", 0.01)

    def _hand_back(self):
        running = self.running.copy()
        for tile in claims.held_by(running):
            claims.hand_back(tile)
        return running

    def _perform_unless_stopped(self, job_id, tile_id, task_id):
        self.running.add(task_id)
        try:
            return self._perform(job_id, tile_id, task_id) if self._reconciler else "stopped"
        finally:
            self.running.remove(task_id)
