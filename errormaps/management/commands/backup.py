from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from errormaps.store import backups
from errormaps.store.database import OUTAGES


class Command(BaseCommand):
    help = "Write all work and accounts to one file. The service may keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="such as toaweb-backup.jsonl.gz")
        parser.add_argument("--overwrite", action="store_true", help="replace the file if it exists")

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        if path.is_dir():
            raise CommandError(f"{path} is a folder. Name a file, such as {path / 'toaweb-backup.jsonl.gz'}")
        if path.exists() and not options["overwrite"]:
            raise CommandError(f"{path} exists. Choose another name, or add --overwrite.")
        try:
            rows = backups.write(path)
        except (backups.BackupError, OSError, *OUTAGES) as error:
            raise CommandError(f"No backup was written. {error}") from None
        self.stdout.write(f"Wrote {rows:,} rows to {path}")
