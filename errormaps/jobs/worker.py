"""This process's worker. A Celery task or its own timer sets it going, and it runs tiles until none is left."""

import logging
import os
import socket
import threading
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from celery import shared_task
from django.conf import settings
from django.db import close_old_connections, connection
from django.db.models import QuerySet
from django.db.models.functions import Now

from errormaps.jobs import broker, claims
from errormaps.jobs.attempt import Attempt
from errormaps.jobs.kinds import LANES
from errormaps.models import WorkerSighting
from errormaps.store.database import OUTAGES, writing

logger = logging.getLogger(__name__)

PATROL_SECONDS = 1.0
SIGHTING_SECONDS = 10  # a worker that has been silent for longer does not count as alive


def live_workers() -> QuerySet[WorkerSighting]:
    return WorkerSighting.objects.filter(heard__gt=Now() - timedelta(seconds=SIGHTING_SECONDS))


class Worker:
    def __init__(self) -> None:
        self.name = f"{socket.gethostname()}:{os.getpid()}"
        self._lanes: list[str] = []
        self._heartbeat_file: Path | None = None
        self._stopped = threading.Event()
        self._patroller: threading.Thread | None = None
        self._busy = {lane: threading.Lock() for lane in LANES}
        self._called = {lane: threading.Event() for lane in LANES}
        self._attempts: dict[str, Attempt] = {}
        # A tile that kills the process takes the other lanes' tiles with it. If all were on their last attempt, the
        # innocent jobs would fail too, so only one last attempt runs at a time.
        self._last_attempt = threading.Lock()

    def start(self, *, compute: bool = True, heartbeat_file: Path | None = None) -> None:
        """Without `compute` it only sweeps, so that a job that killed every worker still ends."""
        self._lanes = LANES if compute else []
        self._heartbeat_file = heartbeat_file
        self._stopped.clear()
        with suppress(*OUTAGES):
            self._show_alive()
        self._patroller = threading.Thread(target=self._patrol, name="toaweb-patrol", daemon=True)
        self._patroller.start()

    def stop(self, wait_seconds: float = 0) -> None:
        """Hand back the tiles in hand, so that another worker need not wait for their leases."""
        self._stopped.set()
        self._lanes = []
        if self._patroller:
            self._patroller.join(wait_seconds + 2)
        with suppress(*OUTAGES):
            for attempt in list(self._attempts.values()):
                attempt.abandon()
            with writing():
                WorkerSighting.objects.filter(name=self.name).delete()
        for busy in self._busy.values():
            if busy.acquire(timeout=wait_seconds):
                busy.release()

    def drain(self, lane: str) -> None:
        """Run the lane's tiles, or return at once if another thread is doing so."""
        called, busy = self._called[lane], self._busy[lane]
        called.set()
        # A call that comes just as the other thread finds nothing left is seen when that thread looks at the flag.
        while called.is_set() and busy.acquire(blocking=False):
            try:
                called.clear()
                close_old_connections()
                while lane in self._lanes and self._run_next(lane):
                    pass
            except OUTAGES as error:
                logger.warning("The database did not answer: %s", error)
                connection.close()
            finally:
                busy.release()

    def _run_next(self, lane: str) -> bool:
        tile = claims.next_tile(lane, last_attempts=not self._last_attempt.locked())
        if tile is None:
            return False
        last = tile.attempts >= claims.attempts_before_last()
        if last and not self._last_attempt.acquire(blocking=False):
            return True
        try:
            if claims.claim(tile):
                self._attempts[lane] = Attempt(tile)
                self._attempts[lane].run()
        finally:
            self._attempts.pop(lane, None)
            if last:
                self._last_attempt.release()
        return True

    def _patrol(self) -> None:
        """Everything that must happen even when no message comes."""
        away = False
        while not self._stopped.is_set():
            try:
                self._look_around()
                away = False
            except Exception as error:  # Whatever went wrong, recovery depends on this thread staying alive.
                if not away:
                    logger.warning("Cannot look for work: %s", error, exc_info=not isinstance(error, OUTAGES))
                away = True
                connection.close()
            self._stopped.wait(min(PATROL_SECONDS, settings.TOAWEB_LEASE_SECONDS / 2))
        connection.close()

    def _show_alive(self) -> None:
        if self._lanes:
            with writing():
                if not WorkerSighting.objects.filter(name=self.name).update(heard=Now()):
                    WorkerSighting.objects.filter(heard__lt=Now() - timedelta(days=1)).delete()
                    WorkerSighting.objects.create(name=self.name, heard=Now())

    def _look_around(self) -> None:
        claims.sweep(settings.TOAWEB_LEASE_SECONDS)
        self._show_alive()
        for lane in self._lanes:
            if not self._busy[lane].locked() and claims.next_tile(lane):
                threading.Thread(target=self._drain_once, args=[lane], name=f"toaweb-{lane}", daemon=True).start()
        if self._heartbeat_file:
            self._heartbeat_file.touch()

    def _drain_once(self, lane: str) -> None:
        try:
            self.drain(lane)
        finally:
            connection.close()


worker = Worker()


@shared_task(name=broker.TASK)
def work(lane: str) -> None:
    worker.drain(lane)
