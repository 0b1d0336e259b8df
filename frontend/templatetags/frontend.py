"""What the templates need from the server: the modules of a page, and the operator's settings."""

import posixpath
import re
from functools import cache
from pathlib import Path

from django import template
from django.conf import settings
from django.contrib.auth import get_user_model
from django.db import Error as DatabaseError
from django.templatetags.static import static
from django.utils.html import escape, format_html, format_html_join, json_script

register = template.Library()

STATIC_ROOT = Path(__file__).parent.parent / "static"
IMPORT = re.compile(r'(?:from|import) "(\.[^"]+)";')


@cache
def imported_modules(entry: str) -> list[str]:
    """The static paths of every module that `entry` imports, at any depth."""
    found = [entry]
    for module in found:
        for relative in IMPORT.findall((STATIC_ROOT / module).read_text(encoding="utf-8")):
            path = posixpath.normpath(posixpath.join(posixpath.dirname(module), relative))
            if path not in found:
                found.append(path)
    return found[1:]


@register.simple_tag
def module_script(entry: str) -> str:
    """Naming every import up front spares the browser a round trip for each level of them."""
    paths = ((static(path),) for path in imported_modules(entry))
    preloads = format_html_join("\n", '<link rel="modulepreload" href="{}">', paths)
    return format_html('{}\n<script type="module" src="{}"></script>', preloads, static(entry))


@register.simple_tag
def tile_server() -> str:
    tiles = {
        "url": settings.TOAWEB_TILE_URL,
        "subdomains": settings.TOAWEB_TILE_SUBDOMAINS,
        "attribution": escape(settings.TOAWEB_TILE_ATTRIBUTION),  # Leaflet takes it for HTML.
        "datum": settings.TOAWEB_TILE_DATUM,
    }
    return json_script(tiles if tiles["url"] else None, "tile-server")


@register.simple_tag
def login_is_required() -> bool:
    return bool(settings.TOAWEB_REQUIRE_LOGIN)


@register.simple_tag
def login_is_offered() -> bool:
    """Where it is required, or somebody has an account. A page opens even while the database is down."""
    try:
        return login_is_required() or get_user_model().objects.filter(is_active=True).exists()
    except DatabaseError:
        return False
