import os
import time
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError

from errormaps.jobs.worker import worker
from toaweb import working


class Command(BaseCommand):
    help = "Compute jobs for a service on Redis. Start any number; each uses TOAWEB_THREADS threads."

    def add_arguments(self, parser: ArgumentParser) -> None:
        purpose = "a file to touch every second while the worker reaches the database, for a health check"
        parser.add_argument("--heartbeat-file", type=Path, metavar="FILE", help=purpose)

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.TOAWEB_BROKER_URL:
            raise CommandError(
                "TOAWEB_BROKER_URL is not set. Give it the same value as for the server, such as redis://host:6379/0. "
                "A server without it has a worker built in, and needs no other."
            )
        heartbeat_file = options["heartbeat_file"]
        if heartbeat_file and not os.access(heartbeat_file.parent, os.W_OK):
            raise CommandError(f"Cannot write to {heartbeat_file.parent}. Put --heartbeat-file in another folder.")
        with working.until_stopped():
            working.prepare(serving=False)
            worker.start(heartbeat_file=heartbeat_file)
            working.start_consumer()
            self.stdout.write(f"Worker {worker.name} is ready, with TOAWEB_THREADS={settings.TOAWEB_THREADS}.")
            self.stdout.flush()
            while True:
                time.sleep(3600)
