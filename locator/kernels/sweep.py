"""The loop over cells: who hears each, how well they locate it, and the layers that follow.

Each method wraps it in an entry of its own, so that it is compiled only when it is first used.
"""

import math
from collections.abc import Callable

from locator.earth import Floats
from locator.kernels.geodesy import chord_squared
from locator.kernels.hearing import gather_nearby, listen, share_heard_by, share_of_flashes
from locator.kernels.jit import inline, inline_ir
from locator.kernels.model import (
    BY_CURRENT,
    DETECTED,
    FLASHES,
    LOCATED,
    MISS,
    MISS_E,
    MISS_EE,
    MISS_EN,
    MISS_N,
    MISS_NN,
    MISS_UU,
    Cells,
    Model,
    Scratch,
    Singles,
)
from locator.kernels.tally import eigenvalues, median_miss, sum_up

# The 50 % ellipse of a Gaussian, in units of its σ.
MEDIAN_RADIUS = math.sqrt(2 * math.log(2))
LEAST_LOCATED_FRACTION = 0.5

Kernel = Callable[..., None]


@inline_ir
def in_runs(run: Kernel, model: Model, scratch: Scratch, here: Floats, count: int, efficiency: float) -> None:
    """The trials' strengths are evenly spaced quantiles of the detected sources, the strongest first.

    So each set of stations has one run of trials, which can share the lanes.
    """
    start = 0
    for heard in range(count, model.min_stations - 1, -1):
        stop = int(model.trials * (share_heard_by(scratch, heard, count) / efficiency) + 0.5)
        if stop > start:
            run(model, scratch, here, heard, start, stop)
            start = stop
        if start == model.trials:
            break
    sum_up(scratch.misses, model.trials, model.trials, model.aloft, scratch.tally)


@inline
def _write(model: Model, scratch: Scratch, layers: Singles, cell: int) -> None:
    """The layers that follow from the tally. Their numbers are places in `locator.inputs.layers.LAYERS`."""
    tally = scratch.tally
    scale = 1 / tally[LOCATED] if tally[LOCATED] >= LEAST_LOCATED_FRACTION else math.nan
    x, y = tally[MISS_E] * scale, tally[MISS_N] * scale
    xx, xy, yy = tally[MISS_EE] * scale, tally[MISS_EN] * scale, tally[MISS_NN] * scale
    layers[0, cell] = tally[MISS] * scale
    layers[1, cell] = math.sqrt(xx + yy)
    if model.biased:
        # The ellipse holds the scatter, around the shifted position.
        xx, xy, yy = abs(xx - x * x), xy - x * y, abs(yy - y * y)
    major, minor = eigenvalues(xx, xy, yy)
    layers[2, cell] = MEDIAN_RADIUS * math.sqrt(major)
    layers[3, cell] = MEDIAN_RADIUS * math.sqrt(minor) if major == major else math.nan
    azimuth = math.degrees(math.atan2(2 * xy, yy - xx)) / 2
    layers[4, cell] = azimuth + 180 if azimuth < 0 else azimuth
    layers[5, cell] = tally[LOCATED]
    layers[8, cell] = math.sqrt(x * x + y * y)
    layers[9, cell] = math.sqrt(tally[MISS_UU] * scale) if model.aloft else math.nan
    layers[6, cell] = tally[DETECTED]
    layers[11, cell] = math.nan
    if model.median and scale == scale:
        layers[11, cell] = median_miss(scratch.misses, model.trials, tally[MISS] * scale)
    layers[12, cell] = tally[FLASHES] if model.hearing == BY_CURRENT else math.nan


@inline_ir
def sweep(locate: Kernel, model: Model, scratch: Scratch, cells: Cells) -> None:
    """Fill a column of the layers for each frame. The scratch buffers are left with the last cell's misses and sums."""
    frames, layers = cells.frames, cells.layers
    # The list of nearby stations is made with some slack, and serves until the cells have moved that far.
    slack_km, anchor, nearby_count = 0.3 * model.reach_km, 0, 0
    for index in range(len(frames)):
        here, cell = frames[index], cells.first + index
        if index == 0 or chord_squared(frames[anchor], here) > slack_km * slack_km:
            anchor, nearby_count = index, gather_nearby(model.frames, here, model.reach_km + slack_km, scratch.nearby)
        count, lowest_km = listen(model, scratch, here, nearby_count, cells.paths, cell)
        efficiency = share_heard_by(scratch, model.min_stations, count)
        for place in range(len(scratch.tally)):
            scratch.tally[place] = 0.0
        if efficiency > 0:
            # Those of sensors that miss nothing. With others, `locate` puts its own in their place.
            scratch.tally[DETECTED], scratch.tally[FLASHES] = efficiency, share_of_flashes(model, efficiency)
            locate(model, scratch, here, count, efficiency)
        _write(model, scratch, layers, cell)
        layers[7, cell], layers[10, cell] = count, lowest_km
