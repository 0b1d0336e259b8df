"""Getting the database ready, so that nobody has to run `migrate`, and saying what is wrong where that cannot be."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import ProgrammingError, connection
from django.db.migrations.executor import MigrationExecutor

from errormaps.store import disk
from errormaps.store.database import OUTAGES, retry_during_outage

DATABASE_WAIT_SECONDS = 30
MIGRATION_LOCK = 0x746F61
NO_RIGHTS_SQLSTATES = ("42501", "3F000")


def prepare_database() -> None:
    """Wait for the database, and bring its tables up to date."""
    postgresql = connection.vendor == "postgresql"
    if not postgresql:
        require_writable_folder()
        disk.release_reserve()
    try:
        retry_during_outage(connection.ensure_connection, DATABASE_WAIT_SECONDS if postgresql else 2)
        if postgresql:
            _require_unicode()
        with _advisory_lock() if postgresql else file_lock("migration.lock", wait_seconds=300):
            _migrate()
    except OUTAGES as error:
        place = "TOAWEB_DATABASE_URL, and that the server is running" if postgresql else "TOAWEB_DATA_DIR"
        advice = "Its disk is full: free some space there." if disk.is_cause_of(error) else f"Check {place}."
        raise CommandError(f"Cannot open the database: {str(error).strip()}\n{advice}") from None


def require_writable_folder() -> None:
    """SQLite would open a read-only database without a word, and fail at the first job."""
    folder, database = settings.TOAWEB_DATA_DIR, Path(connection.settings_dict["NAME"])
    paths = [folder]
    if connection.vendor == "sqlite":
        paths += [database.parent, *filter(Path.exists, (Path(f"{database}{end}") for end in ("", "-wal", "-shm")))]
    for path in paths:
        if not os.access(path, os.W_OK):
            raise CommandError(
                f"{path} is read-only, or this user may not write there. "
                "Make it writable, or copy the data to another folder and name that in TOAWEB_DATA_DIR."
            )


def _require_unicode() -> None:
    with connection.cursor() as cursor:
        encoding = cursor.execute("SHOW server_encoding").fetchone()[0]
    if encoding not in ("UTF8", b"UTF8"):
        raise CommandError(
            f"The database's encoding is {encoding}, which cannot hold names such as Chinese ones. Make one with "
            "createdb --encoding UTF8 --locale C --template template0 NAME, and name it in TOAWEB_DATABASE_URL. "
            "toaweb backup and toaweb restore move the work over."
        )


def _migrate() -> None:
    try:
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            if not executor.loader.applied_migrations:
                disk.allow_shrinking()
            call_command("migrate", interactive=False, verbosity=0)
    except Exception as error:
        cause = error if isinstance(error, ProgrammingError) else error.__context__
        if getattr(cause and cause.__cause__, "sqlstate", None) not in NO_RIGHTS_SQLSTATES:
            raise
        user, name = connection.settings_dict["USER"] or "USER", connection.settings_dict["NAME"]
        raise CommandError(
            f"The database's user may not make or use toaweb's tables: {str(cause).splitlines()[0]}.\n"
            f"As its administrator, in the database {name}, run: GRANT USAGE, CREATE ON SCHEMA public TO {user};\n"
            f"Tables that are there already must belong to {user}."
        ) from None


@contextmanager
def _advisory_lock() -> Iterator[None]:
    """Servers and workers start together, and only one may create the tables."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
    try:
        yield
    finally:
        connection.close()


@contextmanager
def file_lock(name: str, wait_seconds: float) -> Iterator[None]:
    """An exclusive transaction on a spare file: a lock that works on every system, and dies with its process."""
    with closing(sqlite3.connect(settings.TOAWEB_DATA_DIR / name, wait_seconds, check_same_thread=False)) as spare:
        spare.execute("PRAGMA journal_mode=OFF")  # So that it needs no space.
        spare.execute("BEGIN EXCLUSIVE")
        yield
