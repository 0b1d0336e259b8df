"""Reading TOAWEB_* variables. A bad value falls back on the default and is reported by a system check."""

import math
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import dj_database_url
import tzlocal

problems: list[tuple[str, str]] = []  # (what is wrong, the way out)


def text(name: str, default: str = "") -> str:
    value = os.environ.get(name, "").strip()
    # cmd.exe keeps the quotes of `set NAME="value"`. A key is taken as it is, or its signatures would lapse.
    if len(value) > 1 and value[0] == value[-1] and value[0] in "\"'" and name != "TOAWEB_SECRET_KEY":
        value = value[1:-1]
    return value or default


def names(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def choice(name: str, choices: list[str], default: str) -> str:
    value = text(name, default).lower()
    if value in choices:
        return value
    problems.append((f"{name} is {value!r}.", f"Set it to one of: {', '.join(choices)}."))
    return default


def flag(name: str, default: bool) -> bool:
    on, off = ["1", "true", "yes", "on"], ["0", "false", "no", "off"]
    return choice(name, on + off, "1" if default else "0") in on


def number(name: str, default: float, minimum: float) -> float:
    with suppress(ValueError):
        value = float(text(name, str(default)))
        if math.isfinite(value) and value >= minimum:
            return value
    problems.append((f"{name} is {text(name)!r}.", f"Set it to a number of at least {minimum:g}, or leave it unset."))
    return default


def count(name: str, default: int, minimum: int = 1) -> int:
    return int(number(name, default, minimum))


def local_time_zone() -> str:
    """The machine's, or the one that TZ names."""
    with suppress(LookupError, ValueError, OSError):
        return ZoneInfo(tzlocal.get_localzone_name() or "UTC").key
    return "UTC"


def url(name: str, schemes: list[str], example: str) -> str:
    value = text(name)
    with suppress(ValueError):
        parts = urlsplit(value)
        if not value or (parts.scheme in schemes and (parts.netloc or parts.path)):
            return value
    # The value may hold a password, so it stays out of the message.
    problems.append((f"{name} is not an address that toaweb can use.", f"Write it like {example}"))
    return ""


def database(data_dir: Path) -> dict[str, Any]:
    address = url("TOAWEB_DATABASE_URL", ["postgres", "postgresql", "sqlite"], "postgresql://user:password@host/name")
    config: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(data_dir / "toaweb.sqlite3")}
    if address:
        try:
            config = dict(dj_database_url.parse(address))
        except ValueError:
            problems.append(("TOAWEB_DATABASE_URL cannot be read.", "Percent-encode any @ : / # in the password."))
    if config["ENGINE"].endswith("sqlite3"):
        options = {
            # A deferred transaction that turns into a writer fails at once when the file is busy; this kind waits.
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL; PRAGMA journal_size_limit=67108864; "
            # Some builds overwrite what is deleted, which takes as much space in the log as it frees.
            "PRAGMA secure_delete=FAST",
        }
    else:
        # Without these, a database that vanished without closing its sockets holds a thread for many minutes.
        options = {"connect_timeout": 5, "keepalives_idle": 10, "keepalives_interval": 5, "tcp_user_timeout": 30_000}
    return config | {"OPTIONS": options | config.get("OPTIONS", {}), "CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}


def stored_secret_key(data_dir: Path) -> str:
    """The key kept in the data folder, made on first use."""
    path = data_dir / "secret_key"
    key = secrets.token_urlsafe(50)
    try:
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not path.exists() or not path.stat().st_size:
            # Moved into place whole, so that a process starting at the same moment never reads half a key.
            with tempfile.NamedTemporaryFile("w", dir=data_dir, delete=False) as draft:
                draft.write(key)
            Path(draft.name).replace(path)
        return path.read_text().strip()
    except OSError as error:
        # Commands that store nothing still work; the system check stops those that serve.
        problems.append((f"The data folder cannot be used: {error}.", "Set TOAWEB_DATA_DIR to a writable folder."))
        return key


def forget_other_gis(rasterio_folder: Path) -> None:
    """rasterio's wheel brings its own PROJ and GDAL, which fail on the data that another program's variables name."""
    if (rasterio_folder / "proj_data").is_dir():
        for name in ("PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "GDAL_DRIVER_PATH"):
            os.environ.pop(name, None)
