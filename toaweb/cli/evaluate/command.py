"""Running the command. Figures go to standard output; progress, notes and errors to standard error."""

import argparse
import io
import json
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.utils import timezone, translation
from rest_framework.exceptions import ValidationError
from tqdm import tqdm

from errormaps.api.errors import handle_exception
from errormaps.formats.writers.evaluated import Evaluated
from errormaps.formats.writers.terminal import SENTENCES, preset_list, printout
from errormaps.refusals import Refusal
from errormaps.work.summaries import result_json
from locator import ENGINE_VERSION, InputError
from locator.computing.tiles import warm_up
from locator.presets import PRESETS
from locator.results.evaluation import evaluate_scenario
from toaweb.cli.evaluate.request import Request, read_request

BAD_INPUT, UNWRITABLE = 2, 1
QUIET_SECONDS = 1


def evaluate_command(args: argparse.Namespace) -> int:
    def listing() -> None:
        print(json.dumps(list(PRESETS)) if args.json else preset_list())

    return run_command(
        "evaluate", args, lambda: listing if args.list_presets else partial(_run, read_request(args), args)
    )


def run_command(name: str, args: argparse.Namespace, prepare: Callable[[], Callable[[], None]]) -> int:
    """`prepare` reads the input, and gives the work. Returns the exit status."""
    # A console in another code page must not lose the figures to one sign.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    with translation.override(args.lang):
        try:
            work = prepare()
            if args.out:
                # Found out now, not after a long run.
                args.out.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=args.out).close()
            work()
        except (InputError, Refusal, ValidationError) as error:
            _report_refusal(name, error, as_json=args.json)
            return BAD_INPUT
        except BrokenPipeError:
            sys.stdout = io.StringIO()  # Or Python would complain once more as it exits.
        except OSError as error:
            values = {"path": error.filename2 or args.out, "reason": error.strerror or error}
            print(str(SENTENCES["unwritable"]) % values, file=sys.stderr)
            return UNWRITABLE
    return 0


def _run(request: Request, args: argparse.Namespace) -> None:
    evaluated = _evaluate(request, args.threads or settings.TOAWEB_THREADS)
    if args.out:
        from errormaps.formats.writers.folder import writers_of

        write_files(writers_of(evaluated, args.layer or evaluated.scenario.settings.error_layer), args)
    if args.json:
        print_json(evaluated.to_dict())
    else:
        print_text(printout(evaluated))


def print_json(value: Any) -> None:
    is_unicode = "utf" in (sys.stdout.encoding or "utf").lower()
    print(json.dumps(value, indent=1, ensure_ascii=not is_unicode), flush=True)


def print_text(text: str) -> None:
    # A lower bound must not turn into "? 370 km".
    print(text if "≥".encode(sys.stdout.encoding or "utf-8", "ignore") else text.replace("≥", ">="), flush=True)


def _evaluate(request: Request, threads: int | None) -> Evaluated:
    scenario = request.scenario
    settings = scenario.settings
    warm_up("aloft" if settings.aloft and settings.method == "weighted" else settings.method)
    began = time.perf_counter()
    with progress_bar("evaluating") as bar:
        error_map = evaluate_scenario(scenario, threads, lambda share: bar.update(share - bar.n))
    result = result_json(error_map.summary()) | {"compute_seconds": round(time.perf_counter() - began, 4)}
    return Evaluated(request.name, error_map, result, timezone.now(), ENGINE_VERSION)


def write_files(writers: dict[str, Callable[[IO[bytes]], object]], args: argparse.Namespace) -> None:
    from errormaps.formats.writers.folder import write_whole

    inputs = {
        Path(name).resolve()
        for name in (args.layout, args.region, args.key_places, *(args.terrain or ()), *(args.catalogue or ()))
        if name
    }
    for name in list(writers):
        if (args.out / name).exists() and any(one.exists() and one.samefile(args.out / name) for one in inputs):
            del writers[name]
            print(str(SENTENCES["input_kept"]) % {"path": args.out / name}, file=sys.stderr)
    with progress_bar("writing", len(writers), "{desc} {n}/{total}|{bar}| {elapsed}") as bar:
        for name, write in writers.items():
            write_whole(args.out / name, write)
            bar.update()
    print(str(SENTENCES["written"]) % {"files": ", ".join(writers), "folder": args.out}, file=sys.stderr)


def progress_bar(
    doing: str, total: int = 1, look: str = "{desc} {percentage:3.0f}%|{bar}| {elapsed} < {remaining}"
) -> "tqdm[Any]":
    """It appears only once the work has taken a while, and is sparing with a log file."""
    on_screen = sys.stderr.isatty()
    return tqdm(
        desc=str(SENTENCES[doing]),
        total=total,
        bar_format=look,
        delay=QUIET_SECONDS * (1 if on_screen else 3),
        mininterval=0.1 if on_screen else 3,
        miniters=0,
        leave=not on_screen,
    )


def _report_refusal(command: str, error: Exception, *, as_json: bool) -> None:
    reply = handle_exception(error, {"view": None})
    assert reply is not None
    for found in reply.data["errors"]:
        print(": ".join(filter(None, [f"toaweb {command}", found["field"], found["message"]])), file=sys.stderr)
    if as_json:
        print(json.dumps(reply.data))
