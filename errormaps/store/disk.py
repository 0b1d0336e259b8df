"""A full disk: noticing it, and keeping a way out.

SQLite needs space even to delete. So a reserve file lies beside the database, and is given up when the disk fills.
New work is refused while it would eat that space.
"""

import errno
import logging
import os
import shutil
import sqlite3
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from django.db import OperationalError, connection

from errormaps.refusals import disk_full, no_room

logger = logging.getLogger(__name__)

RESERVE_BYTES = 16 * 2**20
# A quota, or a database on another machine, shows only in a failed write. That is believed for this long.
MEMORY_SECONDS = 5
PAGES_A_STEP = 4096

_failed_at = -float(MEMORY_SECONDS)


def is_cause_of(error: BaseException | None) -> bool:
    """Whether a write failed for want of space. If so, `is_full` says so for a while."""
    global _failed_at
    cause = error and (error.__cause__ or error)
    code = getattr(cause, "sqlite_errorcode", 0)
    found = (
        getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        or getattr(cause, "sqlstate", None) == "53100"
        # SQLite reports a quota, a limit on file size, or no room for its index of the log, as an I/O error.
        or code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)
    )
    if found:
        _failed_at = time.monotonic()
    return found


def _has_failed() -> bool:
    return time.monotonic() - _failed_at < MEMORY_SECONDS


def _reserve() -> Path:
    return Path(f"{connection.settings_dict['NAME']}-reserve")


def _space() -> tuple[int, int]:
    """The free bytes, and the size of a reserve for this disk."""
    usage = shutil.disk_usage(_reserve().parent)
    return usage.free, min(RESERVE_BYTES, usage.total // 8)


def _pragma(statement: str) -> int:
    with connection.cursor() as cursor:
        rows = cursor.execute(f"PRAGMA {statement}").fetchall()
    return int(rows[0][0]) if rows and rows[0] else 0


def is_full() -> bool:
    if _has_failed() or connection.vendor != "sqlite":
        return _has_failed()
    free, reserve = _space()
    if free < reserve / 4:
        return True
    if free > 1.25 * reserve or _reserve().exists():
        return False
    # Deleted work leaves pages that new work can use.
    return free + _pragma("freelist_count") * _pragma("page_size") < 1.25 * reserve


def require_space(size: int = 0) -> None:
    """Refuse new work on a full disk, and a write of so many bytes if it would fill the disk."""
    if is_full():
        raise disk_full()
    if size and connection.vendor == "sqlite":
        free, reserve = _space()
        kept = (0.5 if _reserve().exists() else 1.5) * reserve
        if free + _pragma("freelist_count") * _pragma("page_size") < size + kept:
            raise no_room(size)


def has_temporary_space(size: int) -> bool:
    """The temporary folder may be on the database's disk, which must not be filled either."""
    usage = shutil.disk_usage(tempfile.gettempdir())
    return usage.free > size + min(RESERVE_BYTES, usage.total // 8) / 2


def release_reserve() -> None:
    """Call this before a write that has to succeed on a full disk."""
    if connection.vendor == "sqlite":
        free, reserve = _space()
        if free < reserve / 4 or _has_failed():
            with suppress(OSError):
                _reserve().unlink()
                logger.error("The disk of %s is full. Delete saved work, or run toaweb prune", _reserve().parent)


def maintain_reserve() -> None:
    """Give up the reserve when the disk is full, and lay it again when there is space."""
    if connection.vendor != "sqlite":
        return
    release_reserve()
    if _reserve().exists() or _has_failed():
        return
    with suppress(OperationalError):
        shrink()
    free, reserve = _space()
    if free > 1.5 * reserve:
        with suppress(OSError), _reserve().open("xb") as file:
            # Random, or a compressing file system would set nothing aside.
            file.write(os.urandom(reserve))


def checkpoint() -> None:
    """Move everything from the -wal file into the database's own."""
    if connection.vendor == "sqlite":
        _pragma("wal_checkpoint(TRUNCATE)")


def shrink() -> None:
    """Give unused pages back to the disk, in steps whose log fits into the space that is left."""
    if connection.vendor == "sqlite" and _pragma("auto_vacuum"):
        while _pragma("freelist_count"):
            checkpoint()
            pages = max(_space()[0] // 4 // _pragma("page_size"), 1)
            # A cursor would run only the first step of this statement, which frees one page.
            with connection.wrap_database_errors:
                connection.connection.executescript(f"PRAGMA incremental_vacuum({min(pages, PAGES_A_STEP)})")
            checkpoint()


def allow_shrinking() -> None:
    """A file that was made without this has to be written anew, so it waits until there is space for that."""
    if connection.vendor == "sqlite" and not _pragma("auto_vacuum"):
        used = (_pragma("page_count") - _pragma("freelist_count")) * _pragma("page_size")
        if _space()[0] > 2.5 * used:
            _pragma("auto_vacuum=INCREMENTAL")
            with connection.cursor() as cursor:
                cursor.execute("VACUUM")
            checkpoint()
