"""What turns `celery -A toaweb worker` into a worker of this service, however it was started."""

import logging
import os
import signal
import sys
import threading
import time
from contextlib import nullcontext, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from celery import signals
from celery.worker import state
from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.db import connection

from errormaps.jobs import claims, heartbeats, tasks
from errormaps.jobs.attempt import Attempt
from errormaps.jobs.kinds import KINDS, SIDE_QUEUES
from errormaps.jobs.reconciler import Reconciler
from errormaps.store import disk
from errormaps.store.database import OUTAGES
from errormaps.store.migrating import file_lock, prepare_database
from locator.computing.tiles import warm_up
from locator.inputs.settings import METHODS
from toaweb.celery import default_concurrency
from toaweb.running import startup

logger = logging.getLogger(__name__)

SHOW_EVERY_SECONDS = 2
STOP_SECONDS = 5
RESTART_ME = 75


class WorkerReconciler(Reconciler):
    """All the database work of a worker's main process, so that its event loop never waits for the database."""

    def __init__(self) -> None:
        super().__init__()
        self.heartbeat_file: Path | None = None
        self.node = ""
        self.slots: dict[str, int] = {}
        self.leaving = False
        self._shown = 0.0
        self.forking = threading.Lock()

    def round(self) -> None:
        # A process must not fork with SQLite open: the child would believe that it holds the parent's locks.
        with self.forking:
            try:
                self._round()
            finally:
                if connection.vendor == "sqlite":
                    connection.close()

    def _round(self) -> None:
        while tasks.unrecorded_failures:
            record, task_id = tasks.unrecorded_failures[0]
            for tile in claims.held_by([task_id]):
                record(tile)
            tasks.unrecorded_failures.popleft()
        if self.leaving:
            self.hand_back()
            return
        disk.release_reserve()
        if time.monotonic() - self._shown > SHOW_EVERY_SECONDS:
            heartbeats.beat(self.node, self.slots)
            self._shown = time.monotonic()
        super().round()
        if self.heartbeat_file:
            self.heartbeat_file.touch()

    def hand_back(self) -> None:
        """Others need not wait for the leases. The tasks notice at their next heartbeat, and stop."""
        disk.release_reserve()
        for tile in claims.held_by(request.id for request in list(state.reserved_requests)):
            claims.hand_back(tile)
        heartbeats.forget(self.node)


reconciler = WorkerReconciler()


@signals.celeryd_init.connect
def prepare(**details: Any) -> None:
    """Before the pool forks, so that its processes share the libraries and kernels."""
    try:
        BaseCommand().check(tags=["toaweb"])
        startup.return_freed_memory()
        prepare_database()
    except CommandError as error:
        sys.exit(str(error))  # Celery would log any ordinary error here, and go on.
    connection.close()
    for kind in KINDS.values():
        import_module(kind.run.rpartition(".")[0])
    startup.preload_modules()
    _preload_reports()
    with nullcontext() if settings.TOAWEB_BROKER_URL else file_lock(startup.KERNELS_LOCK, wait_seconds=3600):
        startup.load_first_kernels()
    for method in filter(startup.is_compiled, METHODS):
        warm_up(method)
    startup.settle_garbage_collector()
    if hasattr(os, "register_at_fork"):
        lock = reconciler.forking
        os.register_at_fork(before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release)
    Attempt.end_process = _end_process
    tasks.on_failure_noted = reconciler.wakeup.set
    signals.celeryd_after_setup.connect(_allocate_slots)
    signals.worker_ready.connect(_begin)
    signals.worker_shutting_down.connect(_leave)
    signals.worker_shutdown.connect(_finish)


def _preload_reports() -> None:
    """Any process of the pool may get a report, and each would take over a second to load all this for itself."""
    from errormaps.formats.writers.fonts import drawable
    from errormaps.formats.writers.maps.basemap import base_map

    for module in ("evaluation", "pdf"):
        import_module(f"errormaps.formats.writers.reports.{module}")
    drawable("")
    base_map()


def _allocate_slots(instance: Any, **details: Any) -> None:
    """The default pool keeps a process for each side queue. With --concurrency, any process takes any task."""
    queues, size = list(instance.app.amqp.queues.consume_from), instance.concurrency
    side = {queue: max(size // len(queues), 1) for queue in queues if queue in SIDE_QUEUES}
    for_tiles = size - len(side) if size == default_concurrency() else size
    instance.consumer.initial_prefetch_count = for_tiles * instance.prefetch_multiplier
    reconciler.slots = dict.fromkeys(queues, for_tiles) | side
    reconciler.node = f"{instance.hostname}:{os.getpid()}"


def _begin(**details: Any) -> None:
    reconciler.start()
    broker = "Redis" if settings.TOAWEB_BROKER_URL else f"the queues in {settings.TOAWEB_DATA_DIR}"
    logger.info("Worker %s is ready on %s, with TOAWEB_THREADS=%d", reconciler.node, broker, settings.TOAWEB_THREADS)


def _leave(**details: Any) -> None:
    reconciler.leaving = True
    reconciler.wakeup.set()


def _finish(**details: Any) -> None:
    reconciler.leaving = True
    reconciler.stop()
    with reconciler.forking, suppress(*OUTAGES):
        reconciler.hand_back()
        disk.checkpoint()
        connection.close()


def _end_process() -> None:
    """Celery replaces a process of its pool. With a pool of threads this is the worker, which its supervisor does."""
    if reconciler.is_alive():
        _finish()
    os._exit(RESTART_ME)


def stop_with_parent() -> None:
    """The supervisor holds our standard input open. It ends when the supervisor says stop, or is killed."""

    def watch() -> None:
        if sys.platform == "win32":
            _poll_until_input_ends()
            _end_process()  # There a signal cannot be sent, only a process ended.
        while os.read(pipe, 1):
            pass
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(STOP_SECONDS)
        os.killpg(os.getpid(), signal.SIGKILL)

    pipe = os.dup(0)
    threading.Thread(target=watch, name="toaweb-parent", daemon=True).start()


def _poll_until_input_ends() -> None:
    """On Windows, a thread that blocks reading standard input hangs the loading of OpenBLAS (numpy issue 24290)."""
    import win32api
    import win32pipe

    with suppress(win32api.error):  # The pipe is broken.
        while True:
            win32pipe.PeekNamedPipe(win32api.GetStdHandle(win32api.STD_INPUT_HANDLE), 0)
            time.sleep(0.2)
