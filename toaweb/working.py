"""Starting and stopping the parts that `serve`, `runserver` and `worker` share."""

import ctypes
import gc
import logging
import os
import platform
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.db import connection

from errormaps.jobs import claims
from errormaps.jobs.kinds import LANES
from errormaps.jobs.worker import worker
from errormaps.store.migrating import prepare_database
from locator.computing.tiles import warm_up
from locator.strokes.locating import warm_up as warm_up_locating
from toaweb.celery import app

logger = logging.getLogger(__name__)

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -3, -8


def _return_freed_memory() -> None:
    """Left alone, glibc keeps freed arrays in a heap for each thread, and a server has dozens of threads."""
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(M_ARENA_MAX, 2)
        mallopt(M_MMAP_THRESHOLD, 2 * 2**20)
        mallopt(M_TRIM_THRESHOLD, 16 * 2**20)


def prepare(*, serving: bool = True) -> None:
    """Get the database ready, and compile or load the kernels now, so that no request waits for them."""
    _return_freed_memory()
    prepare_database()
    slow = threading.Timer(5, logger.info, ["Compiling the kernels. Only the first start takes this long."])
    slow.start()
    try:
        warm_up()
        if serving:
            warm_up_locating()
    finally:
        slow.cancel()
    # The libraries' objects live for ever. Walking them all again would stall a request for a tenth of a second.
    gc.freeze()


def start_consumer() -> None:
    """A Celery worker in a thread. Its pool has a thread for each lane, and one to answer calls while all are busy."""
    controller = app.WorkController(
        pool_cls="threads",
        concurrency=len(LANES) + 1,
        # The event loop installs itself process-wide and wants the main thread.
        use_eventloop=False,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    threading.Thread(target=controller.start, name="toaweb-celery", daemon=True).start()


def start_beside_server() -> None:
    embedded = not settings.TOAWEB_BROKER_URL
    if embedded:
        if connection.vendor == "sqlite":
            # Claims can only be left over from this server's last run, so there is no need to wait out their leases.
            claims.sweep(lease_seconds=0)
        start_consumer()
    worker.start(compute=embedded)


@contextmanager
def until_stopped() -> Iterator[None]:
    """Run the block until Ctrl-C or SIGTERM, hand back the tiles in hand, and end the process."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        yield
    with suppress(KeyboardInterrupt):
        worker.stop()
        connection.close()
        logger.info("Stopped")
    sys.stdout.flush()
    # A normal exit would wait for the compiled calls still running, whose tiles have been handed back.
    os._exit(0)
