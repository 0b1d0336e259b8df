"""Host names as operators write them, turned into what browsers send and Django compares."""

import ipaddress
import re
from contextlib import suppress
from urllib.parse import urlsplit

from toaweb.settings import environment

USUAL_PORTS = {"http": 80, "https": 443}
TILE_SUBDOMAINS = {"tianditu.": "0-7", "autonavi.com": "1-4", "amap.com": "1-4"}


def bare_host(text: str) -> str:
    """Without scheme or port, in lower case and ASCII, and an IPv6 address in brackets. ValueError if it is none."""
    with suppress(ValueError):
        return f"[{ipaddress.IPv6Address(text)}]"
    parts = urlsplit(text if "//" in text else f"//{text}")
    host = parts.hostname or ""
    if ":" in host:
        return f"[{ipaddress.IPv6Address(host)}]"
    # Django's way to say "and its subdomains" is a leading dot.
    name = host.removeprefix("*").removeprefix(".") if host.startswith(("*.", ".")) else host
    plain = name.rstrip(".").encode("idna").decode()
    if parts.port == 0 or not re.fullmatch(r"[a-z0-9._-]+|\*", plain):
        raise ValueError(text)
    return plain if name == host else f".{plain}"


def names(variable: str) -> list[str]:
    found = []
    for text in environment.names(variable):
        try:
            found.append(bare_host(text))
        except ValueError:
            hint = "Write names or addresses with commas between them, like toaweb.example.org,10.0.0.5"
            environment.problems.append((f"{variable} holds {text!r}, which is not a host.", hint))
    return found


def public_url(variable: str) -> str:
    """In the form that a browser gives as its origin."""
    example = "https://toaweb.example.org"
    if not (address := environment.url(variable, list(USUAL_PORTS), example)):
        return ""
    parts = urlsplit(address)
    with suppress(ValueError):
        port = "" if parts.port in (None, USUAL_PORTS[parts.scheme]) else f":{parts.port}"
        if (host := bare_host(address))[0] not in ".*":
            return f"{parts.scheme}://{host}{port}{parts.path}".rstrip("/")
    hint = f"Write it like {example}, or with an IPv6 address like http://[fd00::5]:8000"
    environment.problems.append((f"{variable} has no host and port that a browser can use.", hint))
    return ""


def tile_subdomains(variable: str, tile_url: str) -> list[str]:
    """What stands for {s}: a list like `a,b,c`, a run of digits like `0-7`, or one sign each like `1234`."""
    host = tile_url.partition("//")[2].partition("/")[0].lower()
    text = environment.text(variable, next((run for name, run in TILE_SUBDOMAINS.items() if name in host), "abc"))
    if run := re.fullmatch(r"(\d)[-–](\d)", text):
        found = [str(number) for number in range(int(run[1]), int(run[2]) + 1)]
    else:
        found = text.replace(",", " ").split() if re.search("[, ]", text) else list(text)
    if found and all(re.fullmatch(r"[A-Za-z0-9]+", name) for name in found):
        return found
    environment.problems.append((f"{variable} is {text!r}.", "Write it like a,b,c or 0-7."))
    return list("abc")
