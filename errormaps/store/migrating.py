"""Getting the database ready, so that nobody has to run `migrate`."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from errormaps.store.database import OUTAGES, persist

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
