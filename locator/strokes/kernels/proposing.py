"""Every group of pulses that one stroke could have made. Groups may share pulses: choosing among them comes later.

Each pulse in turn is taken for a stroke's first. With one or two later pulses from nearby stations that pass the
paper's checks it gives a position, and the other stations' pulses then bear that out or not. A source aloft takes
three later pulses.
"""

import math

from locator.kernels.geodesy import UP
from locator.kernels.jit import entry, inner
from locator.kernels.model import TIMING_KM, Indices
from locator.strokes.kernels.arrays import GATE_CHI2, GATE_SIGMAS, Flags, Group, Proposals, Recording
from locator.strokes.kernels.fixes import HORIZON_KM, guess, settle
from locator.strokes.kernels.forecast import believe, delay_km
from locator.strokes.kernels.frames import copy_frame, height_km, move
from locator.strokes.kernels.growth import MOST_SILENT, agree, between, fits_kind, gather, steer, weed, window_km

# A score is the logarithm of the odds on a stroke against stray pulses, for round figures of how common each is.
# A stroke costs enough that two chance groups of four do not outweigh one of five.
PULSE, BEARING, STROKE, SILENT, ASTRAY = 10.0, 5.0, -33.0, -1.0, -5.0
# So many silent stations are ordinary, and say less about a group than its misfit does.
EXCUSED = 2
PARTNER_STATIONS, MOST_PARTNERS = 5, 64
MOST_SWAPS = 4
# With this many measurements to spare, chance is so poor an explanation that the later pulses need no search.
CONVINCING = 3
LOWEST_KM, HIGHEST_KM = -1.0, 100.0


@inner
def _find_partners(recording: Recording, free: Flags, seed: int, partners: Indices) -> int:
    """List the later pulses that pass the checks with `seed`, at the nearest stations that have any."""
    home = recording.stations[seed]
    count = stations = run = 0
    for station in recording.neighbours[home]:
        before = count
        low, high = between(recording, station, seed, 0.0, window_km(recording, home, station))
        for pulse in range(low, high):
            if free[pulse] and count < len(partners) and agree(recording.kinds[seed], recording.kinds[pulse]):
                partners[count] = pulse
                count += 1
        stations, run = stations + (count > before), 0 if count > before else run + 1
        if stations == PARTNER_STATIONS + recording.aloft or run == 2 * MOST_SILENT:
            break
    return count


@inner
def _already_found(found: Proposals, first: int, stop: int, seed: int, one: int, other: int, third: int) -> bool:
    for k in range(first, stop):
        shared = 0
        for pulse in found.pulses[found.starts[k] : found.starts[k + 1]]:
            shared += (pulse == seed) + (pulse == one) + (pulse == other) + (pulse == third)
        if shared == 3 + (third >= 0) and found.spares[k] > 0:
            return True
    return False


@inner
def _record(aloft: bool, found: Proposals, total: int, group: Group, count: int, score: float, least_spare: int) -> int:
    """Add the group, unless it has too little to spare or there is no room. Gives the new total."""
    first, bearings = found.starts[total], 0
    if total == len(found.scores) or first + count > len(found.pulses):
        return total
    for i in range(count):
        found.pulses[first + i], found.steered[first + i] = group.pulses[i], group.steered[i]
        bearings += group.steered[i]
    found.starts[total + 1], found.spares[total] = first + count, count + bearings - 3 - aloft
    found.scores[total] = score + STROKE + PULSE * (count - aloft) + BEARING * bearings
    found.altitudes_km[total] = height_km(group.here) if aloft else 0.0
    for axis in range(3):
        found.ups[total, axis] = group.here[UP, axis]
    return total + int(found.spares[total] >= least_spare)


@inner
def _airborne(recording: Recording, group: Group, count: int, fixed: bool) -> bool:
    """Whether a fifth time has borne the source out, at a height where lightning may be."""
    doubt_km = GATE_SIGMAS * math.sqrt(believe(recording, group, count, fixed).zz)
    return count > 4 and LOWEST_KM - doubt_km < height_km(group.here) < HIGHEST_KM + doubt_km


@inner
def _develop(
    recording: Recording, free: Flags, group: Group, count: int, least_spare: int, found: Proposals, total: int
) -> int:
    """Grow the group from the position it stands at, and record what comes of it. Gives the new total."""
    chi2, fixed = settle(recording, group, count, group.here)
    if not chi2 < GATE_CHI2:
        return total
    count, chi2, fixed, silent = gather(recording, free, group, count, chi2, fixed)
    count, chi2, fixed = weed(recording, group, count, chi2, fixed)
    if count > 4 + recording.aloft and silent:
        count, chi2, fixed, silent = gather(recording, free, group, count, chi2, fixed)
    if not count or (recording.aloft and not _airborne(recording, group, count, fixed)):
        return total
    chi2, fixed, astray = steer(recording, group, count, chi2, fixed)
    # A wrong bearing is forgiven only where the rest agree with something to spare.
    astray = min(astray, 2)
    least_spare = max(least_spare, astray if count < 4 else 0)
    odds = SILENT * max(silent - EXCUSED, 0) + ASTRAY * astray
    before, total = total, _record(recording.aloft, found, total, group, count, odds - chi2 / 2, least_spare)
    if total == before:
        return total

    # Where a station has two pulses that would do, another stroke may need the better one.
    for i in range(count):
        own = group.pulses[i]
        station = recording.stations[own]
        gate = 2 * GATE_SIGMAS * recording.sensors[station, TIMING_KM]
        low, high = between(recording, station, own, -gate, gate)
        for pulse in range(low, high):
            usable = free[pulse] and not (group.steered[i] and math.isnan(recording.bearings_rad[pulse]))
            if pulse != own and usable and total - before <= MOST_SWAPS and fits_kind(recording, group, count, pulse):
                group.pulses[i] = pulse
                copy_frame(group.trial, group.here)
                swapped = settle(recording, group, count, group.trial)[0]
                if swapped < chi2 + GATE_CHI2:
                    total = _record(recording.aloft, found, total, group, count, odds - swapped / 2, least_spare)
                group.pulses[i] = own
    return total


@inner
def _compatible(recording: Recording, one: int, other: int) -> bool:
    station, another = recording.stations[one], recording.stations[other]
    if station == another or not agree(recording.kinds[one], recording.kinds[other]):
        return False
    return abs(delay_km(recording, one, other)) <= window_km(recording, station, another)


@inner
def _begin(recording: Recording, group: Group, seed: int, one: int, other: int, third: int) -> int:
    """Start a group of three times, of two and their bearings, or of four aloft. Gives its count, or 0 if it fails."""
    group.pulses[0], group.pulses[1], group.pulses[2] = seed, one, other
    for i in range(3):
        group.steered[i] = one == other and not math.isnan(recording.bearings_rad[group.pulses[i]])
    if one == other:
        return 2 if third < 0 and (group.steered[0] or group.steered[1]) else 0
    if not _compatible(recording, one, other):
        return 0
    if third < 0:
        return 3
    if not (_compatible(recording, one, third) and _compatible(recording, other, third)):
        return 0
    group.pulses[3], group.steered[3] = third, False
    return 4


@inner
def _try(
    recording: Recording,
    free: Flags,
    group: Group,
    start: tuple[int, int, int, int],
    least_spare: int,
    found: Proposals,
    total: int,
) -> int:
    """Develop each position that the starting pulses give. Gives the new total."""
    count = _begin(recording, group, *start)
    if not count:
        return total
    guesses = guess(recording, group, count)
    home = recording.frames[recording.stations[start[0]]]
    for root in range(2):
        east, north, up = guesses[2 * root], guesses[2 * root + 1], guesses[4]
        if root == 0 or not math.isnan(east):
            # A guess beyond the horizon still tells the direction.
            shrink = min(1.0, 0.9 * HORIZON_KM / math.sqrt(east * east + north * north + up * up))
            move(recording.aloft, group.here, home, east * shrink, north * shrink, up * shrink)
            _begin(recording, group, *start)
            total = _develop(recording, free, group, count, least_spare, found, total)
    return total


@entry
def propose(
    recording: Recording,
    free: Flags,
    seeds: Indices,
    explained: Flags,
    least_spare: int,
    group: Group,
    partners: Indices,
    found: Proposals,
) -> tuple[int, int]:
    """Search from each seed that is not yet `explained`, until `found` is half full or the work runs out.

    Gives the number of seeds that are done, and of groups found.
    """
    total = int(found.starts[0])  # zero, but as a literal it would have every callee compiled twice
    for done in range(len(seeds)):
        seed, first = seeds[done], total
        if 2 * total > len(found.scores) or 2 * found.starts[total] > len(found.pulses) or group.work_left[0] < 0:
            return done, total
        if explained[seed]:
            continue
        for j in range(_find_partners(recording, free, seed, partners)):
            for i in range(j, -1, -1):
                for k in range(i if recording.aloft else 1):
                    start = (seed, partners[i], partners[j], partners[k] if recording.aloft else -1)
                    group.work_left[0] -= (found.starts[total] - found.starts[first]) // 256
                    if not _already_found(found, first, total, *start):
                        total = _try(recording, free, group, start, least_spare, found, total)
        for k in range(first, total):
            if found.spares[k] >= (CONVINCING if total - first > 1 else CONVINCING - 1):
                for pulse in found.pulses[found.starts[k] : found.starts[k + 1]]:
                    explained[pulse] = True
    return len(seeds), total
