import json
from argparse import ArgumentParser
from copy import copy
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import create_server
from waitress.task import ErrorTask

from errormaps.refusals import bad_request
from errormaps.web.middleware import body_too_large, most_received_bytes
from toaweb import listening, working


class JsonErrorTask(ErrorTask):
    """What waitress refuses by itself has the API's error shape too."""

    request: Any
    response_headers: list[tuple[str, str]]

    def execute(self) -> None:
        error = self.request.error
        if error.code >= 500:
            super().execute()
            return
        refusal = body_too_large(getattr(self.request, "path", "")) if error.code == 413 else bad_request()
        body = json.dumps({"errors": [refusal.error]}).encode()
        self.status = "400 Bad Request"
        self.response_headers.append(("Content-Type", "application/json"))
        self.set_close_on_finish()
        self.content_length = len(body)
        self.write(body)


class Parser(HTTPRequestParser):
    """Waitress has one limit on bodies, but only the routes for uploads may fill the disk with a large one."""

    path: str

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        self.adj = copy(self.adj)
        self.adj.max_request_body_size = most_received_bytes(self.path)


class Channel(HTTPChannel):
    parser_class = Parser
    error_task_class = JsonErrorTask


class Command(BaseCommand):
    help = "Start the web service. Unless TOAWEB_BROKER_URL is set, it computes the jobs too."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 lets colleagues in (default: %(default)s)")
        parser.add_argument("--port", type=int, default=8000, help="0 picks a free one (default: %(default)s)")

    def handle(self, *args: Any, **options: Any) -> None:
        from toaweb.wsgi import application

        host = options["host"]
        # A busy port is reported before the slow steps, but nobody is let in until they are over.
        listening.listen(host, options["port"]).close()
        listening.allow_host(host)
        with working.until_stopped():
            working.prepare()
            working.start_beside_server()
            listener = listening.listen(host, options["port"])
            server: Any = create_server(
                application,
                sockets=[listener],
                threads=settings.TOAWEB_WEB_THREADS,
                connection_limit=500,
                asyncore_use_poll=True,
                clear_untrusted_proxy_headers=not settings.TOAWEB_PROXIES,
                ident="toaweb",
            )
            server.channel_class = Channel
            self._announce(host, listener.getsockname()[1])
            server.run()

    def _announce(self, host: str, port: int) -> None:
        first, *others = listening.addresses(host, port)
        lines = [f"toaweb is ready at {first}", *(f"  and at {address}" for address in others)]
        if listening.is_loopback(host) and not settings.TOAWEB_PUBLIC_URL:
            lines.append("Only this machine can reach it. To share links with colleagues, add --host 0.0.0.0")
        elif others:
            lines.append("Open it by its network address, so that the links you share work for colleagues.")
        self.stdout.write("\n".join([*lines, f"Data folder: {settings.TOAWEB_DATA_DIR}. Ctrl-C stops the service."]))
        self.stdout.flush()
