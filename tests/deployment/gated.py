"""The settings, for a service whose jobs named "gated" wait at the Gate of the folder TEST_GATE."""

import os
from dataclasses import replace
from pathlib import Path

from django.utils.module_loading import import_string

from errormaps.jobs.kinds import KINDS
from locator.computing import tiles
from tests.deployment.gate import GATED, Gate
from toaweb.settings import *  # noqa: F403

TILE_CELLS = 1000
_kinds, _plan_tiles = dict(KINDS), tiles.plan_tiles


def _small_tiles(scenario):
    """So that a job of many tiles can be cheap."""
    if scenario.settings.method != "weighted":
        return _plan_tiles(scenario)
    cells = range(scenario.grid.size)
    return [cells[first : first + TILE_CELLS] for first in cells[::TILE_CELLS]]


def run_at_gate(tile, progress):
    gate = Gate(Path(os.environ["TEST_GATE"]))
    if tile.job.name == GATED and tile.job.kind == "evaluation":
        gate.hold_tile()
    elif tile.job.name == GATED:
        gate.hold_study(progress)
    return import_string(_kinds[tile.job.kind].run)(tile, progress)


tiles.plan_tiles = _small_tiles
KINDS.update({name: replace(kind, run=f"{__name__}.run_at_gate") for name, kind in _kinds.items()})
