"""Starting and stopping the parts that `serve`, `runserver` and `worker` share."""

import logging
import os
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
from toaweb.celery import app

logger = logging.getLogger(__name__)


def warm_up() -> None:
    """Compile or load the kernels now, so that no request waits for them."""
    from locator.tiles import warm_up as warm_kernels

    slow = threading.Timer(4, logger.info, ["Compiling the kernels. Only the first start takes this long."])
    slow.start()
    try:
        warm_kernels()
    finally:
        slow.cancel()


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
