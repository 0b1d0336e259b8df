"""The web server's socket, and the addresses at which people can reach it."""

import errno
import ipaddress
import socket
import sys
from contextlib import suppress

from django.conf import settings
from django.core.management import CommandError

from toaweb.settings.hosts import bare_host

SIOCGIFADDR = 0x8915
BACKLOG = 1024
EVERY_ADDRESS = ("0.0.0.0", "::")


def listen(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise CommandError(f"There is no port {port}. Choose one from 1 to 65535, such as --port 8000.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        both = host == "::" and socket.has_dualstack_ipv6()
        return socket.create_server((host, port), family=family, backlog=BACKLOG, dualstack_ipv6=both)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            advice = f"Stop the program that uses it, or choose another: --port {port % 65535 + 1}"
            raise CommandError(f"Port {port} is in use. {advice}") from None
        if error.errno == errno.EACCES:
            raise CommandError(f"This user may not listen on port {port}. Choose another: --port 8000") from None
        advice = "Give one of this machine's addresses, or --host 0.0.0.0 for all of them."
        raise CommandError(f"Cannot listen on {host}: {error.strerror}. {advice}") from None


def published(host: str, port: int) -> tuple[str, int]:
    """Where people reach it. In a container that is not where it listens, but where Docker publishes the port."""
    if not settings.TOAWEB_PUBLISHED_ADDRESS:
        return host, port
    outer_host, _, outer_port = settings.TOAWEB_PUBLISHED_ADDRESS.rpartition(":")
    return outer_host.strip("[]") or "0.0.0.0", int(outer_port) if outer_port.isdecimal() else port


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def allow_host(host: str) -> None:
    """Colleagues reach a machine by names that it cannot know, so on a network any will do unless some were set."""
    named = settings.TOAWEB_ALLOWED_HOSTS or settings.TOAWEB_PUBLIC_URL
    own = bare_host(host.partition("%")[0] or "localhost")
    settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, own if named or is_loopback(host) else "*"]


def addresses(host: str, port: int) -> list[str]:
    if settings.TOAWEB_PUBLIC_URL:
        return [f"{settings.TOAWEB_PUBLIC_URL}/"]
    # A container's own addresses are of no use outside it.
    own = [] if settings.TOAWEB_PUBLISHED_ADDRESS else _network_addresses()
    hosts = [*own, "127.0.0.1"] if host in EVERY_ADDRESS else [host]
    return [f"http://[{name}]:{port}/" if ":" in name else f"http://{name}:{port}/" for name in hosts]


def _network_addresses() -> list[str]:
    found = []
    if sys.platform == "linux":
        import fcntl

        # On Linux the machine's own name often resolves to loopback alone, so ask the interfaces.
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            for _, name in socket.if_nameindex():
                with suppress(OSError):
                    reply = fcntl.ioctl(probe, SIOCGIFADDR, name.encode().ljust(256, b"\0"))
                    found.append(socket.inet_ntoa(reply[20:24]))
    else:
        with suppress(OSError):
            found = socket.gethostbyname_ex(socket.gethostname())[2]
    return [address for address in found if not is_loopback(address)]
