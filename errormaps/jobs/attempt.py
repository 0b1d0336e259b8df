"""One run of one claimed tile, with the heartbeat that keeps its lease."""

import logging
import threading

from django.conf import settings
from django.core.exceptions import ObjectDoesNotExist
from django.db import connection
from django.utils.module_loading import import_string

from errormaps.jobs import claims, lifecycle
from errormaps.jobs.kinds import KINDS, Abandoned, Run
from errormaps.models import Tile
from errormaps.store.database import OUTAGES, persist
from locator import InputError

logger = logging.getLogger(__name__)

# Progress and cancelling ride on the heartbeat, so it is much quicker than the lease needs.
BEAT_SECONDS = 0.5
# How long a computed tile is held for a database that is away.
PATIENCE_SECONDS = 120


class Attempt:
    def __init__(self, tile: Tile) -> None:
        self.tile = tile
        self._progress = 0.0
        self._unwanted = threading.Event()
        self._over = threading.Event()

    def run(self) -> None:
        tile = self.tile
        heart = threading.Thread(target=self._beat, name="toaweb-heartbeat", daemon=True)
        heart.start()
        logger.debug("Computing %s, attempt %d", tile, tile.attempts)
        try:
            run: Run = import_string(KINDS[persist(lambda: tile.job.kind, PATIENCE_SECONDS)].run)
            save = run(tile, self._report)
            persist(lambda: claims.complete(tile, save), PATIENCE_SECONDS)
        except Abandoned:
            logger.debug("Abandoned %s", tile)
        except InputError as error:
            # The request itself cannot be met, so another attempt would end the same way.
            lifecycle.fail(tile.job_id, error.message.template, **error.message.params)
        except Exception as error:
            self._crashed(error)
        finally:
            self._over.set()
            heart.join()

    def abandon(self) -> None:
        """Give the tile back now; the computation stops at its next report."""
        self._unwanted.set()
        self._over.set()
        claims.hand_back(self.tile)

    def _crashed(self, error: Exception) -> None:
        connection.close()
        # A job that is cancelled or deleted under its tile takes the tile's data with it.
        if isinstance(error, ObjectDoesNotExist) and not Tile.objects.filter(pk=self.tile.pk).exists():
            return
        logger.error("Attempt %d at %s failed", self.tile.attempts, self.tile, exc_info=error)
        persist(lambda: claims.record_crash(self.tile, error), PATIENCE_SECONDS)

    def _report(self, progress: float) -> None:
        if self._unwanted.is_set():
            raise Abandoned
        self._progress = min(float(progress), 0.99)

    def _beat(self) -> None:
        try:
            while not self._over.wait(min(BEAT_SECONDS, settings.TOAWEB_LEASE_SECONDS / 4)):
                try:
                    if not claims.renew(self.tile, self._progress):
                        self._unwanted.set()
                        return
                except OUTAGES as error:
                    logger.debug("The heartbeat of %s did not reach the database: %s", self.tile, error)
                    connection.close()
        finally:
            connection.close()
