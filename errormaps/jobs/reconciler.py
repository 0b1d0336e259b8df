"""The thread, in every server and worker, that publishes again whatever the database shows as overdue."""

import logging
import threading

from django.conf import settings
from django.db import connection

from errormaps.jobs import claims, heartbeats, sending
from errormaps.models import Tile
from errormaps.store import disk
from errormaps.store.database import OUTAGES

logger = logging.getLogger(__name__)

ROUND_SECONDS = 1.0


class Reconciler(threading.Thread):
    def __init__(self) -> None:
        super().__init__(name="toaweb-reconciler", daemon=True)
        self.stopped = threading.Event()
        self.wakeup = threading.Event()  # Starts the next round at once.

    def run(self) -> None:
        troubled = False
        while not self.stopped.is_set():
            self.wakeup.clear()
            try:
                self.round()
                troubled = False
            except Exception as error:  # Whatever went wrong, recovery depends on this thread staying alive.
                if not troubled:
                    logger.warning("Cannot look for overdue work: %s", error, exc_info=not isinstance(error, OUTAGES))
                troubled = True
                disk.is_cause_of(error)
                connection.close()
            self.wakeup.wait(min(ROUND_SECONDS, settings.TOAWEB_LEASE_SECONDS / 2))
        connection.close()

    def round(self) -> None:
        disk.maintain_reserve()
        if not heartbeats.live_workers().exists():
            heartbeats.check_writable()
        if Tile.objects.exists():
            claims.sweep(settings.TOAWEB_LEASE_SECONDS)
            sending.send_overdue()

    def stop(self, wait_seconds: float = 5) -> None:
        self.stopped.set()
        self.wakeup.set()
        if self.is_alive():
            self.join(wait_seconds)
