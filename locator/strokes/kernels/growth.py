"""From the few pulses that fix a stroke to all the pulses and bearings that agree with it."""

import math

from locator.kernels.geodesy import chord_squared, sight
from locator.kernels.jit import inline, inner
from locator.kernels.model import RANGE_KM, TIMING_KM
from locator.strokes.kernels.arrays import (
    CG,
    GATE_CHI2,
    GATE_SIGMAS,
    IC,
    NEGATIVE,
    POSITIVE,
    Flags,
    Group,
    Recording,
)
from locator.strokes.kernels.fixes import refit, settle
from locator.strokes.kernels.forecast import bearing_sigmas, believe, delay_km, expect_arrival
from locator.strokes.kernels.frames import copy_frame

# Up to this many pulses the forecast is rough, so a wider gate lets a pulse in and the solver decides.
FEW, WIDE_SIGMAS = 8, 7.0
# A stroke that so many stations in a row have missed was too weak for those beyond.
MOST_SILENT = 24


@inline
def agree(kind: int, other: int) -> bool:
    return kind & other & (CG | IC) != 0 and kind & other & (POSITIVE | NEGATIVE) != 0


@inner
def window_km(recording: Recording, station: int, other: int) -> float:
    """The most by which two stations' times of one stroke can differ. Negative if no stroke is in range of both."""
    sensors = recording.sensors
    baseline = sight(recording.frames[station], recording.frames[other])[0]
    if baseline > sensors[station, RANGE_KM] + sensors[other, RANGE_KM]:
        return -1.0
    return baseline + GATE_SIGMAS * math.sqrt(sensors[station, TIMING_KM] ** 2 + sensors[other, TIMING_KM] ** 2)


@inline
def beyond_reach(recording: Recording, home: int, station: int) -> bool:
    """Whether neither this station nor any farther one can share a stroke with `home`."""
    reach_km = recording.sensors[home, RANGE_KM] + recording.reach_km
    return bool(chord_squared(recording.frames[home], recording.frames[station]) > reach_km * reach_km)


@inner
def between(recording: Recording, station: int, since: int, low_km: float, high_km: float) -> tuple[int, int]:
    """The run of the station's pulses that come that long after the pulse `since`."""
    low, high = recording.firsts[station], recording.firsts[station + 1]
    earliest = recording.times_ns[since] + math.ceil(low_km / recording.km_per_ns)
    while low < high:
        middle = (low + high) >> 1
        if recording.times_ns[middle] < earliest:
            low = middle + 1
        else:
            high = middle
    while high < recording.firsts[station + 1] and delay_km(recording, high, since) <= high_km:
        high += 1
    return low, high


@inner
def fits_kind(recording: Recording, group: Group, count: int, pulse: int) -> bool:
    kind = recording.kinds[pulse]
    for i in range(count):
        kind &= recording.kinds[group.pulses[i]]
    return agree(kind, kind)


@inline
def _has_station(recording: Recording, group: Group, count: int, station: int) -> bool:
    found = False
    for i in range(count):
        found |= recording.stations[group.pulses[i]] == station
    return found


@inner
def gather(
    recording: Recording, free: Flags, group: Group, count: int, chi2: float, fixed: bool
) -> tuple[int, float, bool, int]:
    """Add a pulse from each station that has one at the right time, going outward from the first.

    Gives the new count, χ² and fixedness, and how many stations in range were silent among those that heard.
    """
    seed, begun = group.pulses[0], count
    home = recording.stations[seed]
    belief = believe(recording, group, count, fixed)
    silent = run = 0
    for station in recording.neighbours[home]:
        if _has_station(recording, group, begun, station):
            silent, run = silent + run, 0
            continue
        window = window_km(recording, home, station)
        if window < 0:
            if beyond_reach(recording, home, station):
                break
            continue
        group.work_left[0] -= 1
        sensor = recording.sensors[station]
        arrival, sigma, distance, doubt = expect_arrival(
            recording.aloft, belief, group.here, recording.frames[station], sensor[TIMING_KM]
        )
        if distance - GATE_SIGMAS * doubt > sensor[RANGE_KM]:
            continue
        gate = sigma * (WIDE_SIGMAS if count < FEW else GATE_SIGMAS)
        low, high = between(
            recording, station, seed, max(-window, min(arrival - gate, window)), min(window, arrival + gate)
        )
        best, least = -1, GATE_CHI2
        tried = (chi2, fixed)
        for pulse in range(low, high):
            if free[pulse] and fits_kind(recording, group, count, pulse):
                rise = ((delay_km(recording, pulse, seed) - arrival) / sigma) ** 2
                if count < FEW:
                    group.pulses[count], group.steered[count] = pulse, False
                    copy_frame(group.trial, group.here)
                    tried = refit(recording, group, count + 1, group.trial)
                    rise = tried[0] - chi2
                if rise < least:
                    best, least = pulse, rise
        if best < 0:
            run += 1
            if run >= MOST_SILENT:
                break
            continue
        solved = count < FEW and group.pulses[count] == best
        group.pulses[count], group.steered[count] = best, False
        count, silent, run = count + 1, silent + run, 0
        if solved:
            chi2, fixed = tried
            copy_frame(group.here, group.trial)
        elif count <= FEW or count & (count - 1) == 0 or not fixed:
            chi2, fixed = refit(recording, group, count, group.here)
        else:
            continue
        belief = believe(recording, group, count, fixed)
    if count > max(begun, FEW):
        chi2, fixed = settle(recording, group, count, group.here)
    return count, chi2, fixed, silent


@inner
def weed(recording: Recording, group: Group, count: int, chi2: float, fixed: bool) -> tuple[int, float, bool]:
    """Drop pulses that got in while the fix was rough. The count is 0 if the stroke is out of its stations' range."""
    while fixed:
        belief = believe(recording, group, count, fixed)
        worst, most = 0, 0.0
        for i in range(count):
            station = recording.stations[group.pulses[i]]
            sensor = recording.sensors[station]
            arrival, _, distance, doubt = expect_arrival(
                recording.aloft, belief, group.here, recording.frames[station], 0.0
            )
            sigmas = abs(delay_km(recording, group.pulses[i], group.pulses[0]) - arrival) / sensor[TIMING_KM]
            if distance - GATE_SIGMAS * doubt > sensor[RANGE_KM]:
                sigmas = math.inf
            if sigmas > most:
                worst, most = i, sigmas
        if most <= GATE_SIGMAS:
            break
        if count <= 4 + recording.aloft:
            return 0, chi2, fixed
        count -= 1
        for i in range(worst, count):
            group.pulses[i], group.steered[i] = group.pulses[i + 1], group.steered[i + 1]
        chi2, fixed = refit(recording, group, count, group.here)
    return count, chi2, fixed


@inner
def steer(recording: Recording, group: Group, count: int, chi2: float, fixed: bool) -> tuple[float, bool, int]:
    """Bring in the bearings that point at the stroke. Gives χ² and fixedness, and the number that point elsewhere."""
    belief = believe(recording, group, count, fixed)
    astray, stale = 0, False
    for i in range(count):
        pulse = group.pulses[i]
        station = recording.stations[pulse]
        if math.isnan(recording.bearings_rad[pulse]):
            continue
        distance = sight(group.here, recording.frames[station])[0]
        if count > 2 and distance < GATE_SIGMAS * recording.sensors[station, TIMING_KM]:
            # The stroke may be on any side of the station, and the bearing would pin it to one.
            stale |= group.steered[i]
            group.steered[i] = False
        elif not group.steered[i]:
            sigmas = bearing_sigmas(recording, belief, group.here, pulse)
            if count > 4 + recording.aloft and fixed:
                group.steered[i] = sigmas < GATE_SIGMAS
                stale |= group.steered[i]
            elif count > 3 or not sigmas > WIDE_SIGMAS:
                group.steered[i] = True
                copy_frame(group.trial, group.here)
                tried = refit(recording, group, count, group.trial)
                group.steered[i] = tried[0] < chi2 + GATE_CHI2
                if group.steered[i]:
                    chi2, fixed = tried
                    copy_frame(group.here, group.trial)
                    belief = believe(recording, group, count, fixed)
            astray += not group.steered[i]
    if stale:
        chi2, fixed = settle(recording, group, count, group.here)
    return chi2, fixed, astray
