"""What runs beside the web server: the reconciler, and without Redis the embedded worker."""

import hashlib
import logging
import math
import shutil
import socket
import sqlite3
import subprocess
import tempfile
import time
from contextlib import ExitStack, suppress
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError
from django.db import connection
from django.urls import get_resolver
from django.utils import timezone

from errormaps.jobs import claims, file_transport, heartbeats
from errormaps.jobs.reconciler import Reconciler
from errormaps.models import WorkerHeartbeat, new_id
from errormaps.store import chunks, disk
from errormaps.store.database import OUTAGES, writing
from errormaps.store.migrating import file_lock, prepare_database, require_writable_folder
from toaweb.running import startup
from toaweb.running.supervisor import Supervisor

logger = logging.getLogger(__name__)


class WebReconciler(Reconciler):
    """It also clears what an upload leaves behind when its server is stopped or killed."""

    def __init__(self, temporary: Path, alone: bool) -> None:
        super().__init__()
        self.temporary, self._began = temporary, timezone.now()
        # Other servers on the same database may be in the middle of an upload.
        self._grace = timedelta(0) if alone else chunks.LONGEST_WRITE
        self._checked = -math.inf

    def round(self) -> None:
        with suppress(OSError):  # Systems clear their temporary folders of what is old.
            self.temporary.mkdir(mode=0o700, exist_ok=True)
        if time.monotonic() - self._checked > 60:
            self._checked = time.monotonic()
            chunks.delete_unused(created__lt=max(self._began - self._grace, timezone.now() - chunks.LONGEST_WRITE))
        super().round()


def _new_temporary_folder(prefix: str) -> Path:
    """For this process's temporary files, in place of the folder that its last run left."""
    for old in Path(tempfile.gettempdir()).glob(f"{prefix}*"):
        shutil.rmtree(old, ignore_errors=True)
    tempfile.tempdir = str(Path(tempfile.gettempdir(), prefix + new_id()))
    with suppress(OSError):  # A full disk must not stop the start.
        Path(tempfile.tempdir).mkdir(mode=0o700)
    return Path(tempfile.tempdir)


class Service:
    def __init__(self, port: int) -> None:
        # The same at every start, so that the last run's record is found.
        place = hashlib.sha256(bytes(settings.TOAWEB_DATA_DIR)).hexdigest()[:6]
        self._node = f"embedded-{place}@{socket.gethostname()}"
        self._embedded = not settings.TOAWEB_BROKER_URL
        self._supervisor = Supervisor(["--hostname", self._node], self._release_claims)
        # Only servers on Redis can share a data folder.
        self._prefix = f"toaweb-{place}-{0 if self._embedded else port}-"
        self._reconciler: WebReconciler | None = None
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
        self._reconciler = WebReconciler(_new_temporary_folder(self._prefix), alone=self._embedded)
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
        if self._reconciler:
            self._reconciler.stop()
            shutil.rmtree(self._reconciler.temporary, ignore_errors=True)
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
