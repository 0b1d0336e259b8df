import threading

from django.core.management.commands import runserver

from toaweb.running import listening
from toaweb.running.service import Service


class Command(runserver.Command):
    help = "Django's development server, which reloads on changes, with the database and the worker that `serve` has."

    addr: str
    port: str

    def check_migrations(self) -> None:
        """Django calls this once in the process that serves, after the system checks. The worker ends with it."""
        listening.allow_host(self.addr)
        self.service = Service(int(self.port))
        self.service.start()
        threading.Thread(target=self.service.finish_starting, daemon=True).start()
