"""Bring the Chinese catalogues in step with the source, and compile them. Needs GNU gettext."""

import re
import subprocess
from argparse import ArgumentParser
from contextlib import chdir
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, call_command
from django.core.management.commands import makemessages
from django.test import override_settings

ROOT = Path(__file__).parents[3]
FOLDERS = ["locator", "errormaps", "errormaps/formats/readers", "errormaps/formats/writers", "frontend"]


class Extract(makemessages.Command):
    # A guessed translation is ignored at run time, yet looks done.
    msgmerge_options = [*makemessages.Command.msgmerge_options, "--no-fuzzy-matching"]


def extract(root: Path, folder: str) -> list[Path]:
    """Update the folder's .po files from its source, and return them."""
    inner = [f"{other.removeprefix(folder + '/')}/*" for other in FOLDERS if other.startswith(folder + "/")]
    (root / folder / "locale").mkdir(exist_ok=True)
    with chdir(root / folder), override_settings(LOCALE_PATHS=[]):
        for domain in ("django", "djangojs") if folder == "frontend" else ("django",):
            flags = {"no_location": True, "no_obsolete": True, "no_wrap": True, "verbosity": 0}
            call_command(Extract(), locale=["zh_Hans"], domain=domain, ignore_patterns=inner, **flags)
    return sorted((root / folder / "locale").glob("*/LC_MESSAGES/*.po"))


class Command(BaseCommand):
    help = __doc__
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folders", nargs="*", help=f"default: {' '.join(FOLDERS)}")

    def handle(self, *args: Any, **options: Any) -> None:
        for folder in [name.rstrip("/") for name in options["folders"]] or FOLDERS:
            if folder not in FOLDERS:
                raise CommandError(f"{folder} has no catalogue. Choose from: {' '.join(FOLDERS)}")
            for catalogue in extract(ROOT, folder):
                catalogue.write_text(_with_plain_header(catalogue.read_text("utf-8")), "utf-8")
                command = ["msgfmt", "--check-format", "--statistics", "-o", str(catalogue.with_suffix(".mo"))]
                done = subprocess.run([*command, str(catalogue)], capture_output=True, text=True)
                if done.returncode:
                    raise CommandError(done.stderr)
                self.stdout.write(f"{catalogue.relative_to(ROOT)}: {done.stderr.strip()}")


def _with_plain_header(catalogue: str) -> str:
    """Drop the dates, which would change at every run, and the placeholder names."""
    header = [
        "Language: zh_Hans",
        "MIME-Version: 1.0",
        "Content-Type: text/plain; charset=UTF-8",
        "Content-Transfer-Encoding: 8bit",
        "Plural-Forms: nplurals=1; plural=0;",
    ]
    lines = "".join(f'"{line}\\n"\n' for line in header)
    return re.sub(r"\A.*?(\n\n|\Z)", lambda _: f'msgid ""\nmsgstr ""\n{lines}\n', catalogue, count=1, flags=re.S)
