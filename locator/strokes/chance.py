"""Telling strokes of few pulses from the coincidences that stray pulses make."""

import numpy as np

from locator.kernels.geodesy import POSITION
from locator.kernels.model import TIMING_KM, Indices
from locator.strokes.kernels.arrays import GATE_SIGMAS, Flags, Proposals, Recording
from locator.strokes.proposals import owners, shared_kinds
from locator.strokes.recording import SITE_KM, kinds_agree, sites

# Strays come steadily or in bursts, so they are counted over each of these many light times either side of a stroke.
SPANS = (4, 30, 200)
MOST_FALSE_SHARE = 0.1
# A group that reaches past this many of its first station's neighbours is judged with others as far-flung.
COMPACT, MOST_NEIGHBOURS = 8, 64


def by_chance(recording: Recording, strokes: Proposals, stray: Flags) -> Flags:
    """Whether, around its time, the strays alone would make over a tenth as many such groups as there are."""
    firsts, owner = strokes.starts[:-1], owners(strokes)
    # What disturbs one receiver disturbs the other at its site, so a site counts once.
    visits = np.unique(owner * len(recording.frames) + sites(recording.frames)[recording.stations[strokes.pulses]])
    seeds, sizes = strokes.pulses[firsts], np.bincount(visits // len(recording.frames), minlength=len(firsts))
    homes, times_ns = recording.stations[seeds], recording.times_ns[seeds]
    kinds = shared_kinds(recording, strokes)
    bearings = np.bincount(owner, strokes.steered, len(sizes))

    positions = recording.frames[:, POSITION]
    apart_km = np.linalg.norm(positions[recording.stations[strokes.pulses]] - positions[homes[owner]], axis=1)
    near = positions[recording.neighbours[:, :MOST_NEIGHBOURS]]
    baselines_km = np.linalg.norm(near - positions[:, None], axis=2)[homes]
    within = baselines_km <= np.maximum.reduceat(apart_km, firsts)[:, None] * 1.001
    compact = within.sum(axis=1) <= COMPACT
    within[:, :COMPACT] = True
    baselines_km *= within
    gates_km = 2 * GATE_SIGMAS * recording.sensors[homes, TIMING_KM] * within.sum(axis=1)

    coincidental = np.zeros(len(sizes), bool)
    for span in SPANS:
        span_km = span * np.maximum(baselines_km.max(axis=1), SITE_KM)
        strays = np.zeros(len(sizes))
        for kind in np.unique(kinds):
            others_ns = recording.times_ns[stray & kinds_agree(recording.kinds, kind)]
            strays += (kinds == kind) * _around(others_ns, times_ns, (span_km / recording.km_per_ns).astype(np.int64))
        # In a burst the group's own pulses may well be strays too.
        strays += (strays > sizes) * sizes
        # The strays that a stray meets: within the light time to each station, and within the gate of a forecast.
        per_station_km = strays / (2 * span_km * len(positions))
        partners, confirming = per_station_km * baselines_km.sum(axis=1), per_station_km * gates_km
        # The divisors are round figures from simulated recordings of nothing but strays.
        least = 3 + recording.aloft
        starts = (partners / 2) ** (least - 1)
        for these, chance in [
            *(((sizes == n) & (bearings == 0), starts * confirming ** (n - least)) for n in range(least, least + 4)),
            ((sizes == 2) & (bearings == 1), partners / 3),
            ((sizes == 2) & (bearings == 2), partners / 50),
        ]:
            for alike in (these & compact, these & ~compact):
                seen = _around(
                    times_ns[alike], times_ns[alike], (span_km[alike] / recording.km_per_ns).astype(np.int64)
                )
                coincidental[alike] |= (strays * chance)[alike] > MOST_FALSE_SHARE * seen
    return coincidental


def _around(others_ns: Indices, times_ns: Indices, spans_ns: Indices) -> Indices:
    others_ns = np.sort(others_ns)
    return np.searchsorted(others_ns, times_ns + spans_ns) - np.searchsorted(others_ns, times_ns - spans_ns)
