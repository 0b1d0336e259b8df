"""The kinds of job, and what the code that computes one has to provide."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from errormaps.models import Tile

# Takes the share of the tile that is done. It raises Abandoned once the work is no longer wanted.
Report = Callable[[float], None]
# Stores a tile's outcome. It runs in the transaction that completes the tile, so it takes effect exactly once.
# For a closing tile it returns the job's result.
Save = Callable[[], dict[str, Any] | None]
# Computes a tile, and writes nothing: it may run twice, or be killed half way.
Run = Callable[[Tile, Report], Save]


class Abandoned(Exception):
    """The job was cancelled or deleted, or its worker is stopping."""


@dataclass(frozen=True)
class Kind:
    run: str  # the dotted path of a Run
    # A worker runs one tile of each lane at a time, so a long tile never holds up the short ones.
    lane: str


KINDS = {
    "evaluation": Kind("errormaps.work.evaluations.run_tile", lane="short"),
    "study": Kind("errormaps.work.studies.run_study", lane="medium"),
    "long_study": Kind("errormaps.work.studies.run_study", lane="long"),
}
LANES = sorted({kind.lane for kind in KINDS.values()})
