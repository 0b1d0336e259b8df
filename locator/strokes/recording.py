"""Stations and pulses as the arrays that the kernels take."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import cdist

from locator.earth import LIGHT_KM_PER_US, Floats
from locator.inputs.network import Network
from locator.inputs.settings import Settings
from locator.kernels.geodesy import POSITION, frames_at
from locator.kernels.model import TIMING_KM, Indices
from locator.messages import InputError, gettext_noop
from locator.strokes.kernels.arrays import CG, IC, KM_PER_NS, NEGATIVE, POSITIVE, Flags, Recording
from locator.strokes.pulses import Pulse

ASSUMED_BEARING_ERROR_DEG = 1.0
# A stated range is a round figure, and a pulse that fits from a little farther is no stray.
RANGE_MARGIN = 1.1
TYPE_BITS = {"CG": CG, "IC": IC, None: CG | IC}
POLARITY_BITS = {1: POSITIVE, -1: NEGATIVE, None: POSITIVE | NEGATIVE}
# A station is crowded with this many pulses in the light time to its neighbours, or in that many timing errors.
CROWD, CROWD_SIGMAS = 16, 500


def station_numbers(network: Network, pulses: Sequence[Pulse]) -> Indices:
    """For each pulse, its station's place in the network."""
    numbers: dict[str, int] = {}
    for number, station in enumerate(network):
        if numbers.setdefault(station.name.strip(), number) != number:
            template = gettext_noop("Two stations are named “%(name)s”. Pulses go by name, so give each its own.")
            raise InputError(f"stations.{number}.name", "duplicate", template, name=station.name)
    found = np.array([numbers.get(pulse.station.strip(), -1) for pulse in pulses], np.int64)
    if (unknown := np.flatnonzero(found < 0)).size:
        template = gettext_noop("No station is named “%(name)s”. Add it to the stations, or use one of: %(names)s.")
        names = ", ".join(list(numbers)[:8]) + ("…" if len(numbers) > 8 else "")
        name = pulses[unknown[0]].station[:60]
        raise InputError(f"pulses.{unknown[0]}.station", "unknown_station", template, name=name, names=names)
    return found


def record(
    network: Network, pulses: Sequence[Pulse], numbers: Indices, settings: Settings
) -> tuple[Recording, Indices]:
    """The recording, and the caller's index of each of its pulses. Their order does not depend on the caller's."""
    heard, stations = np.unique(numbers, return_inverse=True)
    times_ns = np.array([pulse.time_ns for pulse in pulses], np.int64)
    kinds = np.array([TYPE_BITS[pulse.type] | POLARITY_BITS[pulse.polarity] for pulse in pulses], np.int64)
    bearings_rad = np.radians(np.array([pulse.bearing_deg for pulse in pulses], float))
    order = np.lexsort((bearings_rad, kinds, times_ns, stations))
    frames = frames_at(network.lats[heard], network.lons[heard])
    sensors = [
        (
            (station.timing_error_us or settings.timing_error_us) * LIGHT_KM_PER_US,
            np.radians(station.bearing_error_deg or settings.bearing_error_deg or ASSUMED_BEARING_ERROR_DEG),
            (station.range_km or settings.range_km or np.inf) * RANGE_MARGIN,
        )
        for station in map(network.stations.__getitem__, heard)
    ]
    recording = Recording(
        frames=frames,
        sensors=np.array(sensors),
        reach_km=float(max(sensor[2] for sensor in sensors)),
        neighbours=np.argsort(cdist(frames[:, POSITION], frames[:, POSITION]), kind="stable")[:, 1:].copy(),
        firsts=np.searchsorted(stations[order], np.arange(len(heard) + 1)),
        stations=stations[order],
        times_ns=times_ns[order],
        kinds=kinds[order],
        bearings_rad=bearings_rad[order],
    )
    return recording, order


def kinds_agree(kinds: Indices, others: Indices) -> Flags:
    both = kinds & others
    return (both & (CG | IC) > 0) & (both & (POSITIVE | NEGATIVE) > 0)


def copies(recording: Recording) -> Flags:
    """The pulses that say nothing which the one before has not: same station, nanosecond and kind."""
    same = (np.diff(recording.stations) == 0) & (np.diff(recording.times_ns) == 0)
    same &= kinds_agree(recording.kinds[1:], recording.kinds[:-1])
    return np.append(False, same & ~(np.abs(np.diff(recording.bearings_rad)) > 0))


def crowded(recording: Recording, among: Flags) -> Flags:
    """The pulses that come so thick that chance would fit a stroke to them."""
    pulses = np.flatnonzero(among)
    first, last = pulses[: 1 - CROWD], pulses[CROWD - 1 :]
    station = recording.stations[first]
    span_km = np.maximum(_neighbourhood_km(recording), CROWD_SIGMAS * recording.sensors[:, TIMING_KM])[station]
    thick = station == recording.stations[last]
    thick &= (recording.times_ns[last] - recording.times_ns[first]) * KM_PER_NS < span_km
    size = len(among) + 1
    depth = np.cumsum(np.bincount(first[thick], minlength=size) - np.bincount(last[thick] + 1, minlength=size))
    return among & (depth[:-1] > 0)


def _neighbourhood_km(recording: Recording) -> Floats:
    """From each station to its third nearest."""
    positions = recording.frames[:, POSITION]
    others = recording.neighbours[:, :3][:, -1]
    return np.asarray(np.linalg.norm(positions - positions[others], axis=1))
