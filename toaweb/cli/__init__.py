"""The `toaweb` command: its own subcommands, and every Django management command."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

# Modules of this package. Each has add_parser(subparsers), which sets `run`, and keeps heavy imports inside `run`.
COMMANDS: list[str] = [
    # one line a command
    "evaluate",
    "audit",
    "locate",
    "stations",
]

# Management commands worth naming in --help; `toaweb help` lists the rest.
SERVER_COMMANDS = {
    "serve": "start the web service",
    "worker": "start a worker for a service on Redis",
    "token": "make or revoke a user's API token",
    "prune": "delete old work",
    "backup": "write all stored work to one file",
    "restore": "fill an empty database from a backup",
    "help": "list Django's management commands, such as createsuperuser and check",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. Django is set up by the time a subcommand's `run` is called."""
    try:
        return _run(argv)
    except KeyboardInterrupt:
        return 130


def _run(argv: Sequence[str] | None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    if argv is None:
        # Importing makes half a million objects that all stay. Searching them for garbage, every 700 new ones and
        # once more at exit, would take a quarter of a short command's time.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    parser = argparse.ArgumentParser(prog="toaweb", description="Design lightning location networks.")
    parser.add_argument("--version", action="version", version=f"toaweb {version('toaweb')}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in COMMANDS:
        import_module(f"{__name__}.{name}").add_parser(subparsers)

    if arguments and not arguments[0].startswith("-") and arguments[0] not in subparsers.choices:
        from django.core.management import execute_from_command_line

        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "toaweb.settings")
        execute_from_command_line(["toaweb", *arguments])
        return 0

    for name, summary in SERVER_COMMANDS.items():
        subparsers.add_parser(name, help=summary)
    options = parser.parse_args(arguments or ["--help"])

    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "toaweb.settings.commands")
    django.setup()
    return int(options.run(options) or 0)
