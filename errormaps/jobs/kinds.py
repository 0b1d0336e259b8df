"""The kinds of job, the queues that they wait in, and what the code that computes one has to provide."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.conf import settings

if TYPE_CHECKING:  # Celery reads the queues from here before Django is set up.
    from errormaps.models import Tile

# Takes the share of the tile that is done. It raises Abandoned once the work is no longer wanted.
OnProgress = Callable[[float], None]
# Stores a tile's outcome. It runs in the transaction that completes the tile, so it takes effect exactly once.
# For a closing tile it returns the job's result.
Save = Callable[[], dict[str, Any] | None]
# Computes a tile, and writes nothing: it may run twice, or be killed half way.
Run = Callable[["Tile", OnProgress], Save]

TILE_TASK, STUDY_TASK, EXPORT_TASK = "toaweb.tile", "toaweb.study", "toaweb.export"
SMALL_QUEUE, TILES_QUEUE = "toaweb.small", "toaweb.tiles"


class Abandoned(Exception):
    """The job was cancelled or deleted, or its worker is stopping."""


@dataclass(frozen=True)
class Kind:
    run: str  # the dotted path of a Run
    task: str
    queue: str  # for its closing tile; the others wait in TILES_QUEUE
    time_limit_factor: int = 1  # its time limit, in multiples of TOAWEB_TILE_SECONDS


_STUDY, _EXPORT = "errormaps.studies.running.run_study", "errormaps.work.export_jobs.run_export"
KINDS = {
    "evaluation": Kind("errormaps.work.evaluations.run_tile", TILE_TASK, SMALL_QUEUE),
    "study": Kind(_STUDY, STUDY_TASK, "toaweb.studies", time_limit_factor=12),
    "long_study": Kind(_STUDY, STUDY_TASK, "toaweb.long_studies", time_limit_factor=288),
    "recording": Kind("errormaps.work.recordings.run_recording", STUDY_TASK, "toaweb.recordings"),
    "contours": Kind(_EXPORT, EXPORT_TASK, "toaweb.contours"),
    "outage_map": Kind(_EXPORT, EXPORT_TASK, "toaweb.outage_maps", time_limit_factor=12),
    "export": Kind(_EXPORT, EXPORT_TASK, "toaweb.exports"),
    "large_export": Kind(_EXPORT, EXPORT_TASK, "toaweb.large_exports", time_limit_factor=4),
}
# Jobs that the service orders for itself, and that leave no record once they have succeeded.
EXPORT_KINDS = [name for name, kind in KINDS.items() if kind.task == EXPORT_TASK]
# Their tasks may last minutes, so each of these queues has a process set aside for it in a worker's pool.
SIDE_QUEUES = [kind.queue for kind in KINDS.values() if kind.task != TILE_TASK]
QUEUES = [SMALL_QUEUE, TILES_QUEUE, *SIDE_QUEUES]


def kind_of(tile: "Tile") -> Kind:
    return next((kind for kind in KINDS.values() if kind.queue == tile.queue), KINDS["evaluation"])


def time_limit_seconds(tile: "Tile") -> float:
    return float(settings.TOAWEB_TILE_SECONDS * kind_of(tile).time_limit_factor)
