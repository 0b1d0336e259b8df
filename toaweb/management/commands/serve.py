import logging
import os
import signal
import threading
import time
from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from toaweb.running import listening
from toaweb.running.service import Service
from toaweb.running.webserver import WebServer

logger = logging.getLogger(__name__)

LAST_REPLIES_SECONDS = 2


class Command(BaseCommand):
    help = "Start the web service. Unless TOAWEB_BROKER_URL is set, it starts a worker too."
    # Django's other checks import every view, and the worker can be starting meanwhile.
    requires_system_checks = ["toaweb"]

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 lets colleagues in (default: %(default)s)")
        parser.add_argument("--port", type=int, default=8000, help="0 picks a free one (default: %(default)s)")

    def handle(self, *args: Any, **options: Any) -> None:
        listener = listening.listen(options["host"], options["port"])
        service = Service(listener.getsockname()[1])
        host, port = listening.published(options["host"], listener.getsockname()[1])
        listening.allow_host(host)
        # SIGHUP comes when the terminal is closed, and SIGBREAK is its like on Windows.
        for number in filter(None, (getattr(signal, name, None) for name in ("SIGTERM", "SIGHUP", "SIGBREAK"))):
            if signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            service.start()
            server = WebServer()
            # Not in this thread, where uvicorn would take over the signals and then wait for every request.
            serving = threading.Thread(target=server.run, args=[[listener]], name="toaweb-web", daemon=True)
            serving.start()
            place = [service, host, port]
            threading.Thread(target=self._announce, args=place, name="toaweb-starting", daemon=True).start()
            try:
                while serving.is_alive():
                    time.sleep(1)
            finally:
                server.should_exit = True
                serving.join(LAST_REPLIES_SECONDS)
        with suppress(KeyboardInterrupt):
            service.stop()
            logger.info("Stopped")
        # A normal exit would wait for any compiled call that a request is still in.
        os._exit(0)

    def _announce(self, service: Service, host: str, port: int) -> None:
        first, *others = listening.addresses(host, port)
        self._say(f"toaweb is starting. Its pages open at {first}")
        service.finish_starting()
        lines = [f"toaweb is ready at {first}", *(f"  and at {address}" for address in others)]
        if listening.is_loopback(host) and not settings.TOAWEB_PUBLIC_URL:
            way = "set WEB_ADDRESS=0.0.0.0:8000" if settings.TOAWEB_PUBLISHED_ADDRESS else "add --host 0.0.0.0"
            lines.append(f"Only this machine can reach it. To share links with colleagues, {way}")
        elif others or (host in listening.EVERY_ADDRESS and not settings.TOAWEB_PUBLIC_URL):
            lines.append("Open it by its network address, so that the links you share work for colleagues.")
        self._say("\n".join([*lines, f"Data folder: {settings.TOAWEB_DATA_DIR}. Ctrl-C stops the service."]))

    def _say(self, text: str) -> None:
        with suppress(OSError):  # The output may go to a file on a full disk.
            self.stdout.write(text)
            self.stdout.flush()
