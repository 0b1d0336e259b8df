"""Running the command. Figures go to standard output; progress, notes and errors to standard error."""

import argparse
from collections.abc import Callable
from functools import cache, partial
from typing import IO

from django.conf import settings
from django.utils import timezone

from errormaps.formats.wording.coverage import warnings_of
from errormaps.formats.writers.terminal import parts_printout
from errormaps.studies.audit import downloads, wording
from errormaps.studies.audit.audited import Audited
from errormaps.studies.audit.running import body_of, outcome_of
from errormaps.work.summaries import result_json
from locator import ENGINE_VERSION, Region
from locator.audit import AuditStudy
from locator.audit.advice import TEMPLATES
from locator.inputs.region import MAX_DISTRICTS, region_from_dict
from locator.studies.progress import Progress
from toaweb.cli.evaluate.catalogue import catalogue_from
from toaweb.cli.evaluate.command import print_json, print_text, progress_bar, run_command, write_files
from toaweb.cli.evaluate.flags import add_request_flags
from toaweb.cli.evaluate.request import read_request
from toaweb.cli.stations import read_path, stop

EXAMPLES = """examples:
  toaweb audit --catalogue adtd.txt --place Guangdong --out measured
  toaweb audit stations.csv --catalogue strokes/ --out audit
  toaweb evaluate audit/fitted.json --place Hubei
"""
PRINTED = ("conclusion", "parameters", "stations", "check_tables", "measured")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="toaweb audit",
        usage="%(prog)s [FILE] --catalogue FILE [options]",
        description="Print what a catalogue measured and, with its network's stations, the sensors that fit it. "
        "The settings are what was assumed.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("layout", nargs="?", metavar="FILE", help="a station file, or a JSON request with its settings")
    parser.set_defaults(preset=None)
    add_request_flags(parser, "audit's result")
    return parser


def audit_command(args: argparse.Namespace) -> int:
    if not args.catalogue:
        stop(["An audit needs --catalogue."])
    return run_command("audit", args, partial(_prepare, args))


def _prepare(args: argparse.Namespace) -> Callable[[], None]:
    if args.layout is None:
        catalogue = catalogue_from(args)
        assert catalogue
        return partial(_run, AuditStudy(catalogue, region=_region(args)), args)
    asked = read_request(args).scenario
    assert asked.catalogue
    study = AuditStudy(
        asked.catalogue, asked.network, asked.settings, grid=asked.grid, region=asked.region, terrain=asked.terrain
    )
    return partial(_run, study, args)


def _region(args: argparse.Namespace) -> Region | None:
    if args.region:
        imported = read_path(args.region, None, kind="region")
        districts = imported.districts if len(imported.districts or ()) <= MAX_DISTRICTS else None
        return region_from_dict({"region": imported.region, "districts": districts})
    from errormaps.formats.places.gazetteer import Gazetteer, region_of  # It brings every reader with it.

    return region_from_dict(region_of(Gazetteer().only(args.place))) if args.place else None


def _run(study: AuditStudy, args: argparse.Namespace) -> None:
    with progress_bar("auditing") as bar:
        progress = Progress(lambda share: bar.update(share - bar.n))
        outcome = outcome_of(study, study.catalogue.name, args.threads or settings.TOAWEB_THREADS, progress)
    after, before = outcome.error_map, outcome.children["before_evaluation"]
    result = result_json(outcome.result, TEMPLATES)
    about = (args.name or "", body_of(study)["settings"], result, timezone.now(), ENGINE_VERSION)
    audited = Audited(*about, after.scenario if after else None, before.error_map if before else None, after)
    if args.out:
        write_files(_writers(audited), args)
    if args.json:
        print_json(result)
    else:
        shown = wording.show(audited)
        print_text(parts_printout([part for name in PRINTED for part in shown.get(name, ())], warnings_of(result)))


def _writers(audited: Audited) -> dict[str, Callable[[IO[bytes]], object]]:
    from errormaps.formats.writers.figure_tables import rows_csv
    from errormaps.formats.writers.folder import json_bytes
    from errormaps.formats.writers.reports.pdf import write_pdf
    from errormaps.formats.writers.reports.word import write_docx
    from errormaps.studies.audit.report import audit_report

    result, report = audited.result, cache(partial(audit_report, audited))
    writers: dict[str, Callable[[IO[bytes]], object]] = {
        "audit.json": lambda stream: stream.write(json_bytes(result)),
        "report.pdf": lambda stream: write_pdf(report(), stream),
        "report.docx": lambda stream: write_docx(report(), stream),
    }
    if result["fitted"]:
        writers["fitted.json"] = lambda stream: stream.write(json_bytes(result["fitted"]))
        writers["results.csv"] = lambda stream: stream.write(rows_csv(downloads.result_rows(audited, worded=False)))
    files = [(name, write) for name, _, _, write in downloads.FILES if result["fitted"] or name.startswith("measured")]
    return writers | {name: partial(write, audited) for name, write in files}
