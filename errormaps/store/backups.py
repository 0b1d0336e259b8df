"""All stored work and accounts as one file, which opens on SQLite and PostgreSQL alike.

The file is gzipped JSON Lines: a header, a line for each row, and a last line with the number of rows. The header
names the migration that the rows were written under. Restoring builds the tables as they were then, loads the rows
and migrates forward, so a backup keeps opening in every later release.
"""

import base64
import gzip
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.contrib.auth.models import Group, Permission, User
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader

from errormaps.store.migrating import prepare_database

FORMAT = 1
# Sessions, worker heartbeats and cached files are left out: all are made again when needed.
TABLES = ["auth.Group", "auth.User", "auth.User_groups"] + [
    f"errormaps.{name}"
    for name in ("ApiToken", "Job", "Tile", "Block", "Comparison", "Member", "Upload", "Chunk", "Use")
]
TABLES += ["errormaps.Project", "errormaps.ProjectItem"]
# Each database numbers its permissions in its own way, so grants are stored by name.
GRANTS = {"user": User.user_permissions.through, "group": Group.permissions.through}


class BackupError(Exception):
    pass


def write(path: Path) -> int:
    """Safe while the service runs. Returns the number of rows."""
    applied = [name for app, name in MigrationLoader(connection).applied_migrations if app == "errormaps"]
    if not applied:
        raise BackupError("The database holds no toaweb data. Check TOAWEB_DATA_DIR and TOAWEB_DATABASE_URL.")
    draft, count = path.with_name(f"{path.name}.partial"), 0
    try:
        # It holds password hashes, and every link.
        draft.touch(0o600)
        with draft.open("wb") as file:
            with gzip.open(file, "wt", compresslevel=1, encoding="utf-8") as lines, _snapshot():
                print(
                    json.dumps({"toaweb_backup": FORMAT, "version": settings.VERSION, "migration": max(applied)}),
                    file=lines,
                )
                for row in _rows(_tables_at(max(applied))):
                    print(json.dumps(row, default=_encoded), file=lines)
                    count += 1
                print(json.dumps({"rows": count}), file=lines)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    return count


@contextmanager
def _snapshot() -> Iterator[None]:
    """A transaction that sees one moment and holds up no writer, which `atomic` on SQLite would."""
    postgresql = connection.vendor == "postgresql"
    with connection.cursor() as cursor:
        cursor.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY" if postgresql else "BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _tables_at(migration: str) -> dict[str, Any]:
    loader = MigrationLoader(None)
    if ("errormaps", migration) not in loader.graph.nodes:
        raise BackupError("This data was written by a later release of toaweb. Upgrade toaweb first.")
    then = loader.project_state([("errormaps", migration), *loader.graph.leaf_nodes("auth")]).apps
    models = {model._meta.label: model for model in then.get_models(include_auto_created=True)}
    return {label: models[label] for label in TABLES if label in models}


def _rows(tables: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for label, model in tables.items():
        rows = model._base_manager.order_by("pk").values()
        batch = list(rows[:50])
        while batch:
            yield from ({"table": label, "row": row} for row in batch)
            batch = list(rows.filter(pk__gt=batch[-1][model._meta.pk.attname])[:50])
    for holder, grants in GRANTS.items():
        for id, *name in grants.objects.values_list(
            holder, "permission__content_type__app_label", "permission__codename"
        ):
            yield {"grant": holder, "id": id, "permission": name}


def _encoded(value: datetime | bytes) -> str:
    return value.isoformat() if isinstance(value, datetime) else base64.b64encode(value).decode()


def restore(path: Path) -> int:
    """Into a database with no accounts and no work. Nothing is changed unless the whole file is sound."""
    header, count = _verified(path)
    tables = _tables_at(header["migration"])
    prepare_database()
    if any(apps.get_model(label)._base_manager.exists() for label in TABLES):
        raise BackupError(
            "The database already holds work or accounts, and restoring never overwrites. "
            "Point TOAWEB_DATA_DIR or TOAWEB_DATABASE_URL at a new, empty place."
        )
    call_command("migrate", "errormaps", header["migration"], interactive=False, verbosity=0)
    with transaction.atomic(), connection.cursor() as cursor:
        for line in _lines(path):
            if "table" in line:
                _insert(tables[line["table"]], line["row"])
            elif "grant" in line:
                app, codename = line["permission"]
                for permission in Permission.objects.filter(content_type__app_label=app, codename=codename):
                    GRANTS[line["grant"]].objects.create(**{f"{line['grant']}_id": line["id"]}, permission=permission)
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)
    prepare_database()
    return count


def _insert(model: Any, row: dict[str, Any]) -> None:
    values = {field.attname: field.to_python(row[field.attname]) for field in model._meta.concrete_fields}
    model._base_manager.bulk_create([model(**values)])


def _lines(path: Path) -> Iterator[Any]:
    with gzip.open(path, "rt", encoding="utf-8") as lines:
        yield from map(json.loads, lines)


def _verified(path: Path) -> tuple[dict[str, Any], int]:
    """The header and the number of rows, after reading the file to its end."""
    damaged = BackupError(f"{path} is not a whole toaweb backup: it is damaged, cut short or another kind of file.")
    try:
        lines = _lines(path)
        header, count, last = next(lines), -1, None
        if header["toaweb_backup"] > FORMAT:
            raise BackupError("This backup was written by a later release of toaweb. Upgrade toaweb first.")
        for last in lines:  # noqa: B007
            count += 1
    except (gzip.BadGzipFile, zlib.error, EOFError, ValueError, KeyError, TypeError, StopIteration):
        raise damaged from None
    if last != {"rows": count}:
        raise damaged
    return header, count
