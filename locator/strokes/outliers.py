"""Pulses that belong to a stroke but miss its time. Real timing errors have far longer tails than a Gaussian."""

from typing import NamedTuple

import numpy as np

from locator.earth import EQUATOR_KM, Floats
from locator.kernels.geodesy import POSITION, frames_at
from locator.kernels.model import TIMING_KM, Indices
from locator.strokes.fits import proposed_places
from locator.strokes.kernels.arrays import Flags, Proposals, Recording
from locator.strokes.proposals import count_in, members, owners, shared_kinds, take
from locator.strokes.recording import kinds_agree, raised

# A pulse within this many of the network's timing errors, at a station that the stroke lacks, came with that stroke.
TAIL_SIGMAS = 30
# Stations are looked at out to this many times the distance of the farthest that heard.
FARTHER = 3
MOST_PAIRS = 3_000_000


class NearMisses(NamedTuple):
    """A row for each pair of a pulse and a stroke."""

    pulses: Indices
    strokes: Indices
    late_km: Floats


def tail_km(recording: Recording) -> float:
    return TAIL_SIGMAS * float(np.median(recording.sensors[:, TIMING_KM]))


def near_misses(recording: Recording, strokes: Proposals, among: Flags, window_km: float) -> NearMisses:
    """The pulses that come within the window of when a stroke that lacks their station should have reached it."""
    owner, firsts, sizes = owners(strokes), strokes.starts[:-1], np.diff(strokes.starts)
    station_count = len(recording.frames)
    lats, lons, altitudes_km = proposed_places(strokes)
    places = raised(frames_at(lats, lons), altitudes_km)[:, POSITION]
    paths_km = _paths_km(recording, strokes.pulses, places[owner])
    first_ns = recording.times_ns[strokes.pulses[firsts]]
    starts_km = (recording.times_ns[strokes.pulses] - first_ns[owner]) * recording.km_per_ns - paths_km
    times_ns = first_ns + (np.add.reduceat(starts_km, firsts) / sizes / recording.km_per_ns).astype(np.int64)
    reach_km = np.minimum(FARTHER * np.maximum.reduceat(paths_km, firsts), recording.reach_km)

    candidates = np.flatnonzero(among)
    candidates = candidates[np.argsort(recording.times_ns[candidates], kind="stable")]
    low = np.searchsorted(recording.times_ns[candidates], times_ns - int(window_km / recording.km_per_ns))
    high = np.searchsorted(
        recording.times_ns[candidates], times_ns + ((reach_km + window_km) / recording.km_per_ns).astype(np.int64)
    )
    counts = (high - low) * (sizes < station_count)
    # In a flood only some of the strokes are looked at, which bounds the memory.
    counts *= np.arange(len(sizes)) % (counts.sum() // MOST_PAIRS + 1) == 0
    stroke = np.repeat(np.arange(len(sizes)), counts)
    pulse = candidates[np.repeat(low + counts - np.cumsum(counts), counts) + np.arange(len(stroke))]

    late_km = (recording.times_ns[pulse] - times_ns[stroke]) * recording.km_per_ns - _paths_km(
        recording, pulse, places[stroke]
    )
    kinds = shared_kinds(recording, strokes)
    near = np.flatnonzero((np.abs(late_km) < window_km) & kinds_agree(recording.kinds[pulse], kinds[stroke]))
    had = owner * station_count + recording.stations[strokes.pulses]
    near = near[~np.isin(stroke[near] * station_count + recording.stations[pulse[near]], had)]
    return NearMisses(pulse[near], stroke[near], late_km[near])


def _paths_km(recording: Recording, pulses: Indices, places: Floats) -> Floats:
    """Good to some tens of metres in 1,000 km, which is enough to say what is near."""
    chords_km = np.linalg.norm(recording.frames[:, POSITION][recording.stations[pulses]] - places, axis=1)
    if recording.aloft:
        return np.asarray(chords_km)
    return np.asarray(2 * EQUATOR_KM * np.arcsin(np.minimum(chords_km / (2 * EQUATOR_KM), 1)))


def without_outliers(recording: Recording, strokes: Proposals, usable: Flags) -> tuple[Flags, Flags]:
    """The strokes that are more than the outliers of a better one, and the pulses that are such outliers."""
    count = len(usable)
    misses = near_misses(recording, strokes, usable, tail_km(recording))
    own_scores = np.full(count, -np.inf)
    own_scores[strokes.pulses] = strokes.scores[owners(strokes)]
    outlying = np.zeros(count, bool)
    outlying[misses.pulses[strokes.scores[misses.strokes] > own_scores[misses.pulses]]] = True
    whole = count_in(strokes, outlying) <= np.minimum(np.diff(strokes.starts) // 2, strokes.spares)
    return whole, outlying & ~members(take(strokes, whole), count)
