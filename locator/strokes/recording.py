"""Stations and pulses as the arrays that the kernels take."""

from collections.abc import Sequence

import numpy as np
import scipy

from locator.earth import LIGHT_KM_PER_US, Floats
from locator.inputs.network import Station
from locator.inputs.settings import Settings
from locator.kernels.geodesy import POSITION, UP, frames_at
from locator.kernels.model import TIMING_KM, Indices
from locator.messages import InputError, gettext_noop
from locator.strokes.kernels.arrays import CG, IC, NEGATIVE, POSITIVE, Flags, Recording
from locator.strokes.pulses import Pulse

# The air's mean refractive index along a ray. At the speed of light, a source 100 km off would come out 380 m low.
AIR_INDEX = 1.0002
ASSUMED_BEARING_ERROR_DEG = 1.0
# A stated range is a round figure, and a pulse that fits from a little farther is no stray.
RANGE_MARGIN = 1.1
TYPE_BITS = {"CG": CG, "IC": IC, None: CG | IC}
POLARITY_BITS = {1: POSITIVE, -1: NEGATIVE, None: POSITIVE | NEGATIVE}
# A station is crowded with this many pulses in the light time to its neighbours, or in that many timing errors.
CROWD, CROWD_SIGMAS = 16, 500
# Receivers this near each other share a site: they check each other's times, and add nothing to the geometry.
SITE_KM = 0.1
STRETCHES = 6


def station_numbers(network: Sequence[Station], pulses: Sequence[Pulse]) -> Indices:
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
    heard: Sequence[Station], pulses: Sequence[Pulse], stations: Indices, settings: Settings
) -> tuple[Recording, Indices]:
    """The recording, and the caller's index of each of its pulses. Their order does not depend on the caller's.

    `stations` has each pulse's place in `heard`. The stations' stated offsets are taken off.
    """
    late_ns = np.array([round((station.time_offset_us or 0) * 1000) for station in heard])
    turned_deg = np.array([station.bearing_offset_deg or 0 for station in heard])
    times_ns = np.array([pulse.time_ns for pulse in pulses], np.int64) - late_ns[stations]
    kinds = np.array([TYPE_BITS[pulse.type] | POLARITY_BITS[pulse.polarity] for pulse in pulses], np.int64)
    bearings_rad = np.radians(np.array([pulse.bearing_deg for pulse in pulses], float) - turned_deg[stations])
    order = np.lexsort((bearings_rad, kinds, times_ns, stations))
    frames = _frames(heard)
    if settings.aloft:
        frames = raised(frames, np.array([(station.altitude_m or 0) / 1000 for station in heard]))
    km_per_us = LIGHT_KM_PER_US / (AIR_INDEX if settings.aloft else 1)
    sensors = [
        (
            (station.timing_error_us or settings.timing_error_us) * km_per_us,
            np.radians(station.bearing_error_deg or settings.bearing_error_deg or ASSUMED_BEARING_ERROR_DEG),
            (station.range_km or settings.range_km or np.inf) * RANGE_MARGIN,
        )
        for station in heard
    ]
    apart_km = scipy.spatial.distance.cdist(frames[:, POSITION], frames[:, POSITION])
    # A station must come first in its own row, also where another stands on the same spot.
    np.fill_diagonal(apart_km, -1)
    recording = Recording(
        aloft=settings.aloft,
        km_per_us=km_per_us,
        km_per_ns=km_per_us / 1000,
        frames=frames,
        sensors=np.array(sensors),
        reach_km=float(max(sensor[2] for sensor in sensors)),
        neighbours=np.argsort(apart_km, kind="stable")[:, 1:].copy(),
        firsts=np.searchsorted(stations[order], np.arange(len(heard) + 1)),
        stations=stations[order],
        times_ns=times_ns[order],
        kinds=kinds[order],
        bearings_rad=bearings_rad[order],
    )
    return recording, order


def _frames(stations: Sequence[Station]) -> Floats:
    return frames_at([station.lat for station in stations], [station.lon for station in stations])


def raised(frames: Floats, altitudes_km: Floats) -> Floats:
    frames = frames.copy()
    frames[:, POSITION] += frames[:, UP] * altitudes_km[:, None]
    return frames


def sites(frames: Floats) -> Indices:
    """A label for each station, shared by the receivers of one site."""
    near = scipy.spatial.distance.cdist(frames[:, POSITION], frames[:, POSITION]) < SITE_KM
    return np.asarray(scipy.sparse.csgraph.connected_components(near, directed=False)[1], np.int64)


def sites_of(stations: Sequence[Station]) -> Indices:
    return sites(_frames(stations))


def timing_errors_us(recording: Recording) -> Floats:
    return recording.sensors[:, TIMING_KM] / recording.km_per_us


def retimed(recording: Recording, errors_us: Floats, offsets_us: Floats | None = None) -> Recording:
    """With other timing errors, and with further offsets taken off."""
    sensors = recording.sensors.copy()
    sensors[:, TIMING_KM] = errors_us * recording.km_per_us
    late_ns = 0 if offsets_us is None else np.rint(offsets_us * 1000).astype(np.int64)[recording.stations]
    return recording._replace(sensors=sensors, times_ns=recording.times_ns - late_ns)


def excerpt(recording: Recording, most: int) -> Recording:
    """About `most` pulses, in unbroken stretches spread over the recording, so that it is as thick as the whole."""
    count = len(recording.times_ns)
    if count <= most:
        return recording
    places = np.argsort(np.argsort(recording.times_ns, kind="stable"))
    kept = places * STRETCHES % count < most
    stations = recording.stations[kept]
    return recording._replace(
        firsts=np.searchsorted(stations, np.arange(len(recording.firsts))),
        stations=stations,
        times_ns=recording.times_ns[kept],
        kinds=recording.kinds[kept],
        bearings_rad=recording.bearings_rad[kept],
    )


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
    thick &= (recording.times_ns[last] - recording.times_ns[first]) * recording.km_per_ns < span_km
    size = len(among) + 1
    depth = np.cumsum(np.bincount(first[thick], minlength=size) - np.bincount(last[thick] + 1, minlength=size))
    return among & (depth[:-1] > 0)


def _neighbourhood_km(recording: Recording) -> Floats:
    """From each station to its third nearest."""
    positions = recording.frames[:, POSITION]
    others = recording.neighbours[:, :3][:, -1]
    return np.asarray(np.linalg.norm(positions - positions[others], axis=1))
