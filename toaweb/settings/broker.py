"""From TOAWEB_BROKER_URL to Celery's settings. No message quotes the address, which may hold a password."""

import math
import re
import ssl
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from toaweb.settings.environment import problems

FOLDER_TRANSPORT = "errormaps.jobs.file_transport:Transport"
CERTIFICATES = {"required": ssl.CERT_REQUIRED, "optional": ssl.CERT_OPTIONAL, "none": ssl.CERT_NONE}
TLS_FILES = ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile")
# Publishing must give up quickly: the job is already safe in the database.
SECONDS = {"socket_timeout": 2.0, "socket_connect_timeout": 1.0, "health_check_interval": 25.0}
FLAGS = ("socket_keepalive", "retry_on_timeout")


class Unusable(Exception):
    """The fault and the way out."""


def celery_settings(address: str, data_dir: Path) -> dict[str, Any]:
    """Without an address that can be used, those of the embedded broker."""
    if address:
        try:
            return _redis(address)
        except Unusable as error:
            problems.append((f"TOAWEB_BROKER_URL {error.args[0]}", error.args[1]))
    folders = dict.fromkeys(("data_folder_in", "data_folder_out", "control_folder"), str(data_dir / "queues"))
    return {"url": "filesystem://localhost/", "transport": FOLDER_TRANSPORT, "options": folders, "tls": False}


def _redis(address: str) -> dict[str, Any]:
    parts = urlsplit(address)
    try:
        whole = parts.scheme == "redis+socket" or (parts.port != 0 and re.fullmatch(r"/?\d*", parts.path))
    except ValueError:
        whole = False
    if not whole or "#" in address or "@" in parts.query:
        hint = "Write it like redis://:password@host:6379/0, with %23 for #, %2F for / and %3F for ? in the password."
        raise Unusable("cannot be read.", hint)
    # kombu would pass these on as text, which redis cannot use.
    query = dict(parse_qsl(parts.query, keep_blank_values=True))
    options: dict[str, Any] = {name: _seconds(name, query.pop(name, usual)) for name, usual in SECONDS.items()}
    options |= {name: _is_on(query.pop(name)) for name in FLAGS if name in query}
    # A worker's wait for a message lasts a second, and must not be taken for a dead connection.
    options |= {"socket_timeout": max(options["socket_timeout"], 2.0), "max_retries": 0}
    tls = parts.scheme == "rediss" and _tls(query)
    passed_on = {name: query.pop(name) for name in ["virtual_host"] if name in query}
    if query:
        known = ", ".join([*SECONDS, *FLAGS, "ssl_cert_reqs", "ssl_check_hostname", *TLS_FILES])
        raise Unusable("has an option that toaweb does not know.", f"It knows {known}; the ssl ones need rediss://")
    url = address.partition("?")[0] + (f"?{urlencode(passed_on)}" if passed_on else "")
    return {"url": url, "transport": None, "options": options, "tls": tls}


def _tls(query: dict[str, str]) -> dict[str, Any]:
    """Left to itself, kombu verifies nothing."""
    demand = CERTIFICATES.get(query.pop("ssl_cert_reqs", "required").lower().removeprefix("cert_"))
    if demand is None:
        raise Unusable("has an unknown ssl_cert_reqs.", f"Set it to one of: {', '.join(CERTIFICATES)}.")
    by_name = _is_on(query.pop("ssl_check_hostname", "true")) and demand != ssl.CERT_NONE
    files = {name: query.pop(name) for name in TLS_FILES if name in query}
    for name, path in files.items():
        if not Path(path).is_file():
            raise Unusable(f"names a file in {name} that is not there.", "Give its whole path.")
    return {"ssl_cert_reqs": demand, "ssl_check_hostname": by_name, **files}


def _seconds(name: str, text: str | float) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < math.inf:
        raise Unusable(f"has a {name} that is not a time.", f"Write it in seconds, like ?{name}=5")
    return seconds


def _is_on(text: str) -> bool:
    return text.lower() not in ("0", "false", "no", "off")
