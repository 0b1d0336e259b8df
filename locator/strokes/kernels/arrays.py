"""What the kernels for recorded strokes are given: pulses as plain numbers, and scratch buffers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from locator.earth import Floats
from locator.kernels.lanes import LANES
from locator.kernels.model import Indices

Flags = NDArray[np.bool_]

# A measurement may miss by this many standard deviations. Gaussian noise goes further seven times in a million.
GATE_SIGMAS = 4.5
GATE_CHI2 = GATE_SIGMAS**2
# A pulse's kind has a bit for each type and each polarity that it may have: both, where none was recorded.
CG, IC, POSITIVE, NEGATIVE = 1, 2, 4, 8


class Recording(NamedTuple):
    """The stations that heard anything, and their pulses by station and then by time."""

    aloft: bool  # whether heights are solved for; the frames then stand at the antennas, and rays are straight
    km_per_us: float  # the signals' speed
    km_per_ns: float
    frames: Floats
    sensors: Floats  # the columns TIMING_KM, BEARING_RAD and RANGE_KM
    reach_km: float  # the longest range
    neighbours: Indices  # for each station all the others, nearest first
    firsts: Indices  # where each station's pulses begin, and then their number
    stations: Indices
    times_ns: Indices
    kinds: Indices
    bearings_rad: Floats  # NaN without one


class Group(NamedTuple):
    """The pulses that are being tried as one stroke, and scratch arrays."""

    pulses: Indices
    steered: Flags  # whether the pulse's bearing counts
    table: Floats
    readings: Floats
    here: Floats  # the frame of the estimate
    trial: Floats
    work_left: Indices  # one number, less by one for each look at a station


class Proposals(NamedTuple):
    """Groups that fit one stroke each. Group k has the members from `starts[k]` to `starts[k + 1]`."""

    starts: Indices
    pulses: Indices
    steered: Flags
    scores: Floats
    spares: Indices  # measurements beyond those that a position and a time take up
    ups: Floats  # the vertical at the stroke, in Earth-centred coordinates
    altitudes_km: Floats


def group_for(stations: int) -> Group:
    return Group(
        pulses=np.zeros(stations + 1, np.int64),
        steered=np.zeros(stations + 1, np.bool_),
        table=np.empty((stations + 1, 5)),
        readings=np.zeros((stations + 1, 3, LANES)),
        here=np.empty((4, 3)),
        trial=np.empty((4, 3)),
        work_left=np.zeros(1, np.int64),
    )


def blank_proposals(groups: int, members: int) -> Proposals:
    return Proposals(
        starts=np.zeros(groups + 1, np.int64),
        pulses=np.empty(members, np.int64),
        steered=np.empty(members, np.bool_),
        scores=np.empty(groups),
        spares=np.empty(groups, np.int64),
        ups=np.empty((groups, 3)),
        altitudes_km=np.empty(groups),
    )
