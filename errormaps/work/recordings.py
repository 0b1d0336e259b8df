"""A recording is a job of one tile: its stations and pulses go in, and its strokes and clocks are stored."""

import threading
from typing import IO

from errormaps import Json
from errormaps.formats.writers.events import clocks_csv, events_csv, unmatched_csv
from errormaps.jobs import lifecycle, waiting
from errormaps.jobs.kinds import OnProgress, Save
from errormaps.models import UNFINISHED, Recording, Status, Tile
from errormaps.refusals import Refusal
from errormaps.work import removal
from errormaps.work.exports import CSV, Export, Order
from errormaps.work.locating import located_result, settings_of
from errormaps.work.summaries import failure_of
from locator.inputs.scenario import stations_from_dicts
from locator.strokes import Pulse
from locator.strokes.locating import check_pulses

# So few take less time to locate than to hand to a worker.
FEW_PULSES = 200
RECHECK_SECONDS = 2
# Fields of a request that are about the pulses' file, and play no part in locating.
ABOUT_THE_FILE = ("rows", "rejected_rows")

_fallback_lock = threading.Lock()


def options_of(request: Json) -> Json:
    return {name: value for name, value in request.items() if name not in ("stations", "pulses", *ABOUT_THE_FILE)}


def submit(job: Recording, fields: Json) -> None:
    """`fields` are a request's, with its pulses as `Pulse`s."""
    check_pulses(stations_from_dicts(fields["stations"]), fields["pulses"], settings_of(options_of(fields)))
    job.request = fields | {"pulses": [pulse.to_dict() for pulse in fields["pulses"]]}
    lifecycle.submit(job)


def run_recording(tile: Tile, progress: OnProgress) -> Save:
    request = tile.job.request
    result = located_result(request["stations"], [Pulse(**one) for one in request["pulses"]], options_of(request))
    if "rows" in request:
        for pulse in result["unmatched"]:
            pulse["row"] = request["rows"][pulse["index"]]
    return lambda: result


def locate_now(fields: Json, caller: str) -> Json:
    """The result, with nothing left stored. The work stops if the client hangs up."""
    if len(fields["pulses"]) <= FEW_PULSES:
        return located_result(fields["stations"], fields["pulses"], options_of(fields))
    while True:
        if lifecycle.has_worker(Recording.KIND):
            if result := _by_worker(fields, caller):
                return result
        elif _fallback_lock.acquire(blocking=False):
            # With no worker or no space, this process locates, one recording at a time.
            try:
                return located_result(fields["stations"], fields["pulses"], options_of(fields))
            finally:
                _fallback_lock.release()
        else:
            waiting.sleep(0.25)


def _by_worker(fields: Json, caller: str) -> Json | None:
    """None if the workers went away."""
    job = Recording(caller=caller, deleted=True)
    submit(job, fields)
    try:
        while job.status in UNFINISHED and lifecycle.has_worker(Recording.KIND):
            waiting.wait_for_end([job.id], RECHECK_SECONDS)
            job.refresh_from_db(fields=["status", "result", "failure"])
    finally:
        removal.delete(job)
    if job.status == Status.FAILED:
        failure = job.failure or {}
        status = 400 if "code" in failure else 500
        raise Refusal(failure.get("field"), failure.get("code", "failed"), str(failure_of(job)), status=status)
    return job.result


def _strokes(order: Order, stream: IO[bytes]) -> None:
    stream.write(events_csv(order.saved.result["events"]).encode("utf-8-sig"))


def _clocks(order: Order, stream: IO[bytes]) -> None:
    stream.write(clocks_csv(order.saved.result["calibration"]).encode("utf-8-sig"))


def _unmatched(order: Order, stream: IO[bytes]) -> None:
    stream.write(unmatched_csv(order.saved.result["unmatched"]).encode("utf-8-sig"))


EXPORTS = [
    Export(Recording, "strokes.csv", CSV, "The located strokes", _strokes, "web"),
    Export(Recording, "clocks.csv", CSV, "Each station's clock; no rows unless it was calibrated", _clocks, "web"),
    Export(Recording, "unmatched.csv", CSV, "The pulses that are in no stroke", _unmatched, "web"),
]
