"""The Cramér-Rao bound of the weighted model, with the stroke's time unknown."""

import math

import numpy as np
from scipy.special import ellipe

from locator.earth import FARTHEST_KM
from locator.kernels.hearing import share_heard_by
from locator.kernels.jit import inline
from locator.kernels.model import TIMING_KM, TO_EAST, TO_NORTH, Model, Room, Tally
from locator.kernels.weighted import sideways_error_km

# The mean miss of a Gaussian whose major σ is 1, by the ratio of its axes: √(2/π)·E(1 − ratio²).
_STEPS = 1024
_MEAN_MISS = math.sqrt(2 / math.pi) * ellipe(1 - np.linspace(0, 1, _STEPS + 1) ** 2)


@inline
def eigenvalues(xx: float, xy: float, yy: float) -> tuple[float, float]:
    """Of a symmetric matrix, the larger first."""
    mean, spread = (xx + yy) / 2, math.sqrt((xx - yy) ** 2 / 4 + xy * xy)
    return mean + spread, max(mean - spread, 0.0)


@inline
def mean_miss_km(xx: float, xy: float, yy: float) -> float:
    """Of a Gaussian with this covariance."""
    major, minor = eigenvalues(xx, xy, yy)
    place = math.sqrt(minor / major) * _STEPS
    below = min(int(place), _STEPS - 1)
    return math.sqrt(major) * float(_MEAN_MISS[below] + (place - below) * (_MEAN_MISS[below + 1] - _MEAN_MISS[below]))


@inline
def bound(model: Model, room: Room, count: int, efficiency: float) -> Tally:
    """The bound for each set of stations that can hear a stroke, weighted by its share of the detected strokes."""
    total = mean_east = mean_north = xx = xy = yy = 0.0
    located = miss = east2 = cross = north2 = 0.0
    for heard in range(1, count + 1):
        station = room.heard[heard - 1]
        east, north = room.sights[station, TO_EAST], room.sights[station, TO_NORTH]
        # The information about position is the weighted scatter of the directions, here as a running sum.
        weight = 1 / model.sensors[station, TIMING_KM] ** 2
        part, de, dn = weight / (total + weight), east - mean_east, north - mean_north
        xx, xy, yy = xx + total * part * de * de, xy + total * part * de * dn, yy + total * part * dn * dn
        total, mean_east, mean_north = total + weight, mean_east + part * de, mean_north + part * dn
        sideways_km = sideways_error_km(model, room, station)
        if sideways_km:
            weight = 1 / sideways_km**2
            xx, xy, yy = xx + weight * north * north, xy - weight * east * north, yy + weight * east * east
        share = share_heard_by(room, heard, count) - share_heard_by(room, heard + 1, count)
        determinant = xx * yy - xy * xy
        if (
            heard >= model.min_stations
            and share > 0
            and determinant > (xx + yy) * (FARTHEST_KM**-2 + 1e-14 * (xx + yy))
        ):
            share /= efficiency
            ee, en, nn = yy / determinant, -xy / determinant, xx / determinant
            located, miss = located + share, miss + share * mean_miss_km(ee, en, nn)
            east2, cross, north2 = east2 + share * ee, cross + share * en, north2 + share * nn
    return located, miss, east2, cross, north2
