from django.core.management.commands import runserver

from toaweb import listening, working


class Command(runserver.Command):
    help = "Django's development server, which reloads on changes, with the database and the worker that `serve` has."

    addr: str

    def check_migrations(self) -> None:
        """Django calls this once in the process that serves, after the system checks."""
        listening.allow_host(self.addr)
        working.prepare()
        working.start_beside_server()
