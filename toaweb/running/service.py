"""What runs beside the web server: the reconciler, and without Redis the embedded worker."""

import hashlib
import logging
import socket
import sqlite3
import subprocess
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError
from django.db import connection
from django.urls import get_resolver

from errormaps.jobs import claims, file_transport, heartbeats
from errormaps.jobs.reconciler import Reconciler
from errormaps.models import WorkerHeartbeat
from errormaps.store import disk
from errormaps.store.database import OUTAGES, writing
from errormaps.store.migrating import file_lock, prepare_database, require_writable_folder
from toaweb.running import startup
from toaweb.running.supervisor import Supervisor

logger = logging.getLogger(__name__)


class Service:
    def __init__(self) -> None:
        # The same at every start, so that the last run's record is found.
        place = hashlib.sha256(bytes(settings.TOAWEB_DATA_DIR)).hexdigest()[:6]
        self._node = f"embedded-{place}@{socket.gethostname()}"
        self._embedded = not settings.TOAWEB_BROKER_URL
        self._supervisor = Supervisor(["--hostname", self._node], self._release_claims)
        self._reconciler = Reconciler()
        self._locks = ExitStack()
        self._compiler: subprocess.Popen[bytes] | None = None
        self._kernels_lock = ExitStack()

    def start(self) -> None:
        """Returns as soon as pages can be served. The kernels follow in `finish_starting`."""
        startup.return_freed_memory()
        heartbeats.starting.set()
        new = self._embedded and connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists()
        if self._embedded:
            self._own_data_folder()
            self._compiler = startup.compile_first_kernels()
            file_transport.purge(Path(settings.CELERY_BROKER_TRANSPORT_OPTIONS["control_folder"]))
            # A new database has no claims, so the worker can make its tables while this process imports.
            if not new:
                prepare_database()
                self._release_claims()
            if self._compiler:
                self._kernels_lock.enter_context(file_lock(startup.KERNELS_LOCK, wait_seconds=60))
            else:
                self._supervisor.start()
        get_resolver().check()  # Imports every view.
        if new or not self._embedded:
            prepare_database()
        if self._compiler:  # Until now the worker would have taken the pages' core.
            self._supervisor.start()
        self._reconciler.start()

    def finish_starting(self) -> None:
        """Another process compiles, and this one then only loads."""
        try:
            startup.preload_modules()
            if self._compiler:
                with self._kernels_lock:
                    failed = self._compiler.wait()
                if not failed:
                    self._compiler = startup.start_python("-c", startup.COMPILE_THE_REST)
            while self._embedded and not (self._worker_is_up() or self._supervisor.deaths):
                time.sleep(0.05)
            connection.close()
            startup.load_first_kernels()
            startup.settle_garbage_collector()
        finally:
            heartbeats.starting.clear()

    def stop(self) -> None:
        if self._compiler:
            self._compiler.kill()
        self._reconciler.stop()
        self._supervisor.stop()
        try:
            disk.release_reserve()
            disk.checkpoint()
        except OUTAGES as error:
            logger.error("The newest work is still in the database's -wal file, so keep that too: %s", error)
        connection.close()

    def _own_data_folder(self) -> None:
        require_writable_folder()
        try:
            self._locks.enter_context(file_lock("serve.lock", wait_seconds=1))
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise CommandError(f"Cannot lock {settings.TOAWEB_DATA_DIR}: {error}. Check TOAWEB_DATA_DIR.") from None
            raise CommandError(
                f"The data folder {settings.TOAWEB_DATA_DIR} is in use by another toaweb server. "
                "Use that one, stop it first, or give this one a TOAWEB_DATA_DIR of its own."
            ) from None

    def _release_claims(self) -> None:
        """The embedded worker is gone. On SQLite any claim was its own, so there is no lease to wait out."""
        with suppress(*OUTAGES):
            with writing():
                WorkerHeartbeat.objects.filter(name__startswith=self._node).delete()
            if connection.vendor == "sqlite":
                claims.sweep(lease_seconds=0)
        connection.close()

    def _worker_is_up(self) -> bool:
        try:
            return disk.is_full() or heartbeats.live_workers().filter(name__startswith=self._node).exists()
        except OUTAGES:
            return True  # There is no telling, and /healthz has more urgent news.
