import os
import signal
import socket
import warnings
from argparse import SUPPRESS, ArgumentParser
from contextlib import suppress
from pathlib import Path
from typing import Any

from celery.exceptions import SecurityWarning
from django.conf import settings
from django.core.management import BaseCommand, CommandError

from errormaps.store.migrating import prepare_database
from toaweb.celery import app
from toaweb.running import worker
from toaweb.running.supervisor import Supervisor


class Command(BaseCommand):
    help = "Compute jobs for a service on Redis: `celery -A toaweb worker` with good defaults. Start any number."
    requires_system_checks = ["toaweb"]

    def add_arguments(self, parser: ArgumentParser) -> None:
        purpose = "a file to touch every second while the worker reaches the database, for a health check"
        parser.add_argument("--heartbeat-file", type=Path, metavar="FILE", help=purpose)
        parser.add_argument("--hostname", help="its name in Celery (default: one with the process's number)")
        parser.add_argument("--supervised", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.TOAWEB_BROKER_URL and not options["supervised"]:
            raise CommandError(
                "TOAWEB_BROKER_URL is not set. Give it the same value as for the server, such as redis://host:6379/0. "
                "A server without it has a worker built in, and needs no other."
            )
        heartbeat_file = options["heartbeat_file"]
        if heartbeat_file and not os.access(heartbeat_file.parent, os.W_OK):
            raise CommandError(f"Cannot write to {heartbeat_file.parent}. Put --heartbeat-file in another folder.")
        node = options["hostname"] or f"toaweb-{os.getpid()}@{socket.gethostname()}"
        if options["supervised"]:
            worker.stop_with_parent()
        elif settings.CELERY_WORKER_POOL == "threads":
            self._supervise(
                ["--hostname", node, *(["--heartbeat-file", str(heartbeat_file)] if heartbeat_file else [])]
            )
            return
        worker.reconciler.heartbeat_file = heartbeat_file
        # Celery's advice is to use its --uid, which this command has not.
        warnings.filterwarnings("ignore", category=SecurityWarning)
        # Workers need not know of each other: the database says which tasks are still wanted.
        app.start(["--quiet", "worker", "--hostname", node, "--without-gossip", "--without-mingle"])

    def _supervise(self, arguments: list[str]) -> None:
        """A pool of threads can stop a task only by ending the worker, so something has to start it again."""
        prepare_database()
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        supervisor = Supervisor(arguments)
        supervisor.start()
        with suppress(KeyboardInterrupt):
            while supervisor.is_alive():
                supervisor.join(1)
        supervisor.stop()
