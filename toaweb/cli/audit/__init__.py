"""`toaweb audit`: what a catalogue measured, and the sensors that fit it, with no server and no database."""

import argparse
from typing import Any


def add_parser(subparsers: Any) -> None:
    # As for `evaluate`, whose flags it shares, this parser only collects the words.
    summary = "say how a network performed, by its catalogue, and fit the model to it"
    parser = subparsers.add_parser("audit", help=summary, add_help=False, prefix_chars="\0")
    parser.add_argument("words", nargs=argparse.REMAINDER)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from toaweb.cli.audit.command import audit_command, build_parser

    return audit_command(build_parser().parse_args(args.words))
