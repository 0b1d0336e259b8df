"""One run of one claimed tile, with the heartbeat that keeps its lease."""

import logging
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import ClassVar

from django.conf import settings
from django.core.exceptions import ObjectDoesNotExist
from django.db import connection
from django.utils.module_loading import import_string

from errormaps.jobs import claims
from errormaps.jobs.kinds import Abandoned, Run, kind_of, time_limit_seconds
from errormaps.models import Tile
from errormaps.store import disk
from errormaps.store.database import OUTAGES, retry_during_outage
from locator import InputError

logger = logging.getLogger(__name__)

# Progress and cancelling ride on the heartbeat, so it is much quicker than the lease needs.
BEAT_SECONDS = 0.5
# How long a computed tile is held for a database that is away.
OUTAGE_SECONDS = 120
# How long Celery, or the computation itself, has to stop work that is unwanted or over its time limit.
GRACE_SECONDS = 2


class Crashed(Exception):
    """Stands in for the real error, which may not survive pickling. A MemoryError would stop the whole worker."""


class Attempt:
    # Ends this process, which is the only way to stop a compiled call. Only a worker of its own sets it.
    end_process: ClassVar[Callable[[], None] | None] = None

    def __init__(self, tile: Tile) -> None:
        self.tile = tile
        self._progress = 0.0
        self._unwanted = threading.Event()
        self._computed = threading.Event()
        self._over = threading.Event()

    def run(self) -> str:
        """Says how it ended, for Celery's log and for Flower."""
        tile = self.tile
        logger.debug("Computing %s, attempt %d", tile, tile.attempts)
        try:
            self._compute_and_store()
        except InputError as error:
            # The request itself cannot be met, so another attempt would end the same way.
            claims.record_refusal(tile, error)
            return "refused"
        except Exception as error:
            connection.close()
            # A job that is cancelled or deleted under its tile takes the tile's data with it.
            gone = isinstance(error, ObjectDoesNotExist) and not Tile.objects.filter(pk=tile.pk).exists()
            if gone or isinstance(error, Abandoned) or (isinstance(error, OUTAGES) and disk.is_cause_of(error)):
                disk.release_reserve()
                retry_during_outage(lambda: claims.hand_back(tile), OUTAGE_SECONDS)
                return "abandoned"
            retry_during_outage(partial(claims.record_crash, tile, error), OUTAGE_SECONDS)
            raise Crashed(f"Attempt {tile.attempts} at {tile} failed with {error!r}") from error
        return "done"

    def _compute_and_store(self) -> None:
        heart = threading.Thread(target=self._beat, name="toaweb-heartbeat", daemon=True)
        heart.start()
        try:
            run: Run = import_string(kind_of(self.tile).run)
            save = run(self.tile, self._on_progress)
            self._computed.set()
            if disk.is_full():  # What is left is for deleting.
                raise Abandoned
            retry_during_outage(lambda: claims.complete(self.tile, save), OUTAGE_SECONDS)
        finally:
            self._computed.set()
            self._over.set()
            heart.join()

    def _on_progress(self, progress: float) -> None:
        if self._unwanted.is_set():
            raise Abandoned
        self._progress = min(float(progress), 0.99)

    def _beat(self) -> None:
        """Also stops the work where Celery cannot: its broker is away, or its pool is one of threads."""
        overdue = time.monotonic() + time_limit_seconds(self.tile) + GRACE_SECONDS
        try:
            while not self._over.wait(min(BEAT_SECONDS, settings.TOAWEB_LEASE_SECONDS / 4)):
                try:
                    if time.monotonic() > overdue and not self._computed.is_set():
                        claims.record_timeout(self.tile)
                        break
                    if not claims.renew(self.tile, self._progress):
                        break
                except OUTAGES as error:
                    logger.debug("The heartbeat of %s did not reach the database: %s", self.tile, error)
                    connection.close()
        finally:
            connection.close()
        self._unwanted.set()
        if not self._computed.wait(GRACE_SECONDS) and Attempt.end_process:
            logger.warning("Ending the process that still computes %s, which is no longer wanted", self.tile)
            Attempt.end_process()
