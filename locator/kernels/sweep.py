"""The loop over cells: who hears each, how well they locate it, and the layers that follow."""

import math

from locator.earth import Floats
from locator.kernels.bound import bound, eigenvalues
from locator.kernels.geodesy import chord_squared, sight
from locator.kernels.hearing import gather_nearby, listen, share_heard_by
from locator.kernels.jit import entry, inline
from locator.kernels.linear import simulate_linear
from locator.kernels.model import BOUND, LINEAR, Model, Room, Singles, Tally
from locator.kernels.weighted import simulate_weighted

# The 50 % ellipse of a Gaussian, in units of its σ.
MEDIAN_RADIUS = math.sqrt(2 * math.log(2))
LEAST_LOCATED_FRACTION = 0.5


@inline
def _simulate(model: Model, room: Room, here: Floats, count: int, efficiency: float, misses: Floats) -> Tally:
    """The trials' currents are evenly spaced quantiles of the detected strokes, the strongest first.

    So each set of stations has one run of trials, which can share the lanes.
    """
    x, y, cosine, sine = 0.0, 0.0, 1.0, 0.0
    if model.method == LINEAR:
        distance, east, north, _ = sight(model.centre, here)
        x, y = distance * east, distance * north
        if distance > 0:
            # The plane's north is not the cell's: the line from the centre gives the turn between them.
            _, back_east, back_north, _ = sight(here, model.centre)
            cosine, sine = -(east * back_east + north * back_north), north * back_east - east * back_north
    located = miss = xx = xy = yy = 0.0
    start = 0
    for heard in range(count, model.min_stations - 1, -1):
        stop = int(model.trials * (share_heard_by(room, heard, count) / efficiency) + 0.5)
        if stop > start:
            if model.method == LINEAR:
                run = simulate_linear(model, room, heard, x, y, start, stop, misses)
            else:
                run = simulate_weighted(model, room, heard, start, stop, misses)
            located, miss, xx, xy, yy = located + run[0], miss + run[1], xx + run[2], xy + run[3], yy + run[4]
            start = stop
        if start == model.trials:
            break
    for trial in range(len(misses)):
        x, y = misses[trial, 0], misses[trial, 1]
        misses[trial, 0], misses[trial, 1] = cosine * x - sine * y, sine * x + cosine * y
    cc, cs, ss = cosine * cosine / model.trials, cosine * sine / model.trials, sine * sine / model.trials
    return (
        located / model.trials,
        miss / model.trials,
        cc * xx - 2 * cs * xy + ss * yy,
        cs * (xx - yy) + (cc - ss) * xy,
        ss * xx + 2 * cs * xy + cc * yy,
    )


@inline
def _write(layers: Singles, cell: int, tally: Tally, efficiency: float, count: int) -> None:
    """In the order of `locator.inputs.layers.LAYERS`."""
    located, miss, xx, xy, yy = tally
    scale = 1 / located if located >= LEAST_LOCATED_FRACTION else math.nan
    major, minor = eigenvalues(xx, xy, yy)
    layers[0, cell] = miss * scale
    layers[1, cell] = math.sqrt((xx + yy) * scale)
    layers[2, cell] = MEDIAN_RADIUS * math.sqrt(major * scale)
    layers[3, cell] = MEDIAN_RADIUS * math.sqrt(minor * scale)
    azimuth = math.degrees(math.atan2(2 * xy * scale, (yy - xx) * scale)) / 2
    layers[4, cell] = azimuth + 180 if azimuth < 0 else azimuth
    layers[5, cell] = located
    layers[6, cell] = efficiency
    layers[7, cell] = count


@entry
def sweep(model: Model, room: Room, frames: Floats, layers: Singles, misses: Floats) -> None:
    """Fill a column of `layers` for each frame. Rows of `misses`, if it has any, take the last cell's trials."""
    # The list of nearby stations is made with some slack, and serves until the cells have moved that far.
    slack_km, anchor, nearby_count = 0.3 * model.reach_km, 0, 0
    for cell in range(len(frames)):
        here = frames[cell]
        if cell == 0 or chord_squared(frames[anchor], here) > slack_km * slack_km:
            anchor, nearby_count = cell, gather_nearby(model.frames, here, model.reach_km + slack_km, room.nearby)
        count = listen(model, room, here, nearby_count)
        efficiency = share_heard_by(room, model.min_stations, count)
        tally = (0.0, 0.0, 0.0, 0.0, 0.0)
        if efficiency > 0:
            if model.method == BOUND:
                tally = bound(model, room, count, efficiency)
            else:
                tally = _simulate(model, room, here, count, efficiency, misses)
        _write(layers, cell, tally, efficiency, count)
