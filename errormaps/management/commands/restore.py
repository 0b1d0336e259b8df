from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from errormaps.store import backups
from errormaps.store.database import OUTAGES


class Command(BaseCommand):
    help = "Fill an empty database, SQLite or PostgreSQL, from a file written by `toaweb backup`."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            rows = backups.restore(options["file"])
        except (backups.BackupError, OSError, *OUTAGES) as error:
            raise CommandError(f"Nothing was restored. {error}") from None
        self.stdout.write(f"Restored {rows:,} rows from {options['file']}")
