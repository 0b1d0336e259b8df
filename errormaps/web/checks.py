"""System checks: bad configuration stops the service at start, with a hint."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core import checks

from errormaps.web.guards import tile_source


@checks.register("toaweb")
def configuration(**kwargs: Any) -> list[checks.CheckMessage]:
    unreadable = [checks.Error(fault, hint, id="toaweb.E001") for fault, hint in settings.CONFIGURATION_PROBLEMS]
    return [*unreadable, *_conflicts()]


def _conflicts() -> Iterator[checks.CheckMessage]:
    tiles = settings.TOAWEB_TILE_URL
    if tiles and (tile_source(tiles) is None or not all(part in tiles for part in ("{z}", "{x}", "y}"))):
        hint = "Write it like https://tiles.example.org/{z}/{x}/{y}.png"
        yield checks.Error("TOAWEB_TILE_URL is not a tile address.", hint, id="toaweb.E002")
    if urlsplit(settings.TOAWEB_PUBLIC_URL).path:
        hint = "Give toaweb a host name or port of its own, such as https://toaweb.example.org"
        yield checks.Error("TOAWEB_PUBLIC_URL has a path, but toaweb serves from the root.", hint, id="toaweb.E003")
    if settings.SECURE_SSL_REDIRECT and not settings.TOAWEB_PROXIES:
        hint = "toaweb does not speak TLS itself: put it behind a proxy, and leave TOAWEB_PROXIES unset."
        yield checks.Error("TOAWEB_PUBLIC_URL is https, but TOAWEB_PROXIES is 0.", hint, id="toaweb.E004")
    if not settings.TOAWEB_OPEN_LINKS and not settings.TOAWEB_REQUIRE_LOGIN:
        hint = "Set TOAWEB_REQUIRE_LOGIN=1 too; without it, anyone with a link can read."
        yield checks.Error("TOAWEB_OPEN_LINKS is off, but nobody has to log in.", hint, id="toaweb.E005")
    if settings.TOAWEB_BROKER_URL and settings.DATABASES["default"]["ENGINE"].endswith("sqlite3"):
        hint = "That works on one machine, with one TOAWEB_DATA_DIR. For more, set TOAWEB_DATABASE_URL to PostgreSQL."
        yield checks.Warning("Workers on Redis share a SQLite file.", hint, id="toaweb.W001")
    if tiles.startswith("http:") and settings.SECURE_SSL_REDIRECT:
        hint = "Browsers block such tiles. Serve them over https too."
        yield checks.Warning("TOAWEB_TILE_URL is http on an https site.", hint, id="toaweb.W002")
