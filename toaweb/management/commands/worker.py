import time
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError

from errormaps.jobs.worker import worker
from toaweb import working


class Command(BaseCommand):
    help = "Compute jobs for a service on Redis. Start any number; each uses TOAWEB_THREADS threads."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.TOAWEB_BROKER_URL:
            raise CommandError(
                "TOAWEB_BROKER_URL is not set. Give it the same value as for the server, such as redis://host:6379/0. "
                "A server without it has a worker built in, and needs no other."
            )
        with working.until_stopped():
            working.prepare()
            worker.start()
            working.start_consumer()
            self.stdout.write(f"Worker {worker.name} is ready, with TOAWEB_THREADS={settings.TOAWEB_THREADS}.")
            self.stdout.flush()
            while True:
                time.sleep(3600)
