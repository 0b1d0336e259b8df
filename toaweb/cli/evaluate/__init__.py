"""`toaweb evaluate`: one layout's figures and exports, with no server and no database."""

import argparse
from typing import Any


def add_parser(subparsers: Any) -> None:
    # The flags come from the library, which takes over a second to import, and no other command should wait for it.
    # So this parser knows no flag prefix and only collects the words, for the real one to read.
    summary = "print a layout's radii and write its maps and report, without a server"
    parser = subparsers.add_parser("evaluate", help=summary, add_help=False, prefix_chars="\0")
    parser.add_argument("words", nargs=argparse.REMAINDER)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from toaweb.cli.evaluate.command import evaluate_command
    from toaweb.cli.evaluate.flags import build_parser

    return evaluate_command(build_parser().parse_args(args.words))
