"""Starting and stopping the parts that `serve`, `runserver` and `worker` share."""

import logging
import os
import signal
import sqlite3
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from errormaps.database import OUTAGES, persist
from errormaps.jobs import claims
from errormaps.jobs.kinds import LANES
from errormaps.jobs.worker import worker
from toaweb.celery import app

logger = logging.getLogger(__name__)

DATABASE_WAIT_SECONDS = 30
MIGRATION_LOCK = 0x746F61


def prepare_database() -> None:
    """Wait for the database, and bring its tables up to date."""
    postgresql = connection.vendor == "postgresql"
    try:
        persist(connection.ensure_connection, DATABASE_WAIT_SECONDS if postgresql else 2)
    except OUTAGES as error:
        place = "TOAWEB_DATABASE_URL, and that the server is running" if postgresql else "TOAWEB_DATA_DIR"
        raise CommandError(f"Cannot open the database: {str(error).strip()}\nCheck {place}.") from None
    with _migration_lock():
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", interactive=False, verbosity=0)


@contextmanager
def _migration_lock() -> Iterator[None]:
    """Servers and workers start together, and only one may create the tables."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        try:
            yield
        finally:
            connection.close()
    else:
        # An exclusive transaction on a spare file is a lock that works on every system and dies with its process.
        spare = sqlite3.connect(settings.TOAWEB_DATA_DIR / "migration.lock", timeout=300)
        try:
            spare.execute("BEGIN EXCLUSIVE")
            yield
        finally:
            spare.close()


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
