"""Every group of pulses that one stroke could have made. Groups may share pulses: choosing among them comes later.

Each pulse in turn is taken for a stroke's first. With one or two later pulses from nearby stations that pass the
paper's checks it gives a position, and the other stations' pulses then bear that out or not.
"""

import math

from locator.kernels.geodesy import UP
from locator.kernels.jit import entry, inline, inner
from locator.kernels.model import TIMING_KM, Indices
from locator.strokes.kernels.arrays import GATE_CHI2, GATE_SIGMAS, Flags, Group, Proposals, Recording
from locator.strokes.kernels.fixes import HORIZON_KM, guess, move, settle
from locator.strokes.kernels.forecast import delay_km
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
        if stations == PARTNER_STATIONS or run == 2 * MOST_SILENT:
            break
    return count


@inner
def _already_found(found: Proposals, first: int, stop: int, seed: int, one: int, other: int) -> bool:
    for k in range(first, stop):
        shared = 0
        for pulse in found.pulses[found.starts[k] : found.starts[k + 1]]:
            shared += (pulse == seed) + (pulse == one) + (pulse == other)
        if shared == 3 and found.spares[k] > 0:
            return True
    return False


@inner
def _record(found: Proposals, total: int, group: Group, count: int, score: float, least_spare: int) -> int:
    """Add the group, unless it has too little to spare or there is no room. Gives the new total."""
    first, bearings = found.starts[total], 0
    if total == len(found.scores) or first + count > len(found.pulses):
        return total
    for i in range(count):
        found.pulses[first + i], found.steered[first + i] = group.pulses[i], group.steered[i]
        bearings += group.steered[i]
    found.starts[total + 1], found.spares[total] = first + count, count + bearings - 3
    found.scores[total] = score + STROKE + PULSE * count + BEARING * bearings
    for axis in range(3):
        found.ups[total, axis] = group.here[UP, axis]
    return total + int(found.spares[total] >= least_spare)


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
    if count > 4 and silent:
        count, chi2, fixed, silent = gather(recording, free, group, count, chi2, fixed)
    if not count:
        return total
    chi2, fixed, astray = steer(recording, group, count, chi2, fixed)
    # A wrong bearing is forgiven only where the rest agree with something to spare.
    astray = min(astray, 2)
    least_spare = max(least_spare, astray if count < 4 else 0)
    odds = SILENT * max(silent - EXCUSED, 0) + ASTRAY * astray
    before, total = total, _record(found, total, group, count, odds - chi2 / 2, least_spare)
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
                move(group.trial, group.here, 0.0, 0.0)
                swapped = settle(recording, group, count, group.trial)[0]
                if swapped < chi2 + GATE_CHI2:
                    total = _record(found, total, group, count, odds - swapped / 2, least_spare)
                group.pulses[i] = own
    return total


@inline
def _begin(recording: Recording, group: Group, seed: int, one: int, other: int) -> int:
    """Start a group of three times, or of two and their bearings. Gives its count, or 0 if it fails the checks."""
    group.pulses[0], group.pulses[1], group.pulses[2] = seed, one, other
    for i in range(3):
        group.steered[i] = one == other and not math.isnan(recording.bearings_rad[group.pulses[i]])
    if one == other:
        return 2 if group.steered[0] or group.steered[1] else 0
    station, another = recording.stations[one], recording.stations[other]
    if station == another or not agree(recording.kinds[one], recording.kinds[other]):
        return 0
    return 3 if abs(delay_km(recording, one, other)) <= window_km(recording, station, another) else 0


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
        home = recording.frames[recording.stations[seed]]
        for j in range(_find_partners(recording, free, seed, partners)):
            for i in range(j, -1, -1):
                one, other = partners[i], partners[j]
                group.work_left[0] -= (found.starts[total] - found.starts[first]) // 256
                if _already_found(found, first, total, seed, one, other):
                    continue
                count = _begin(recording, group, seed, one, other)
                if not count:
                    continue
                guesses = guess(recording, group, count)
                for root in range(2):
                    east, north = guesses[2 * root], guesses[2 * root + 1]
                    if root == 0 or not math.isnan(east):
                        # A guess beyond the horizon still tells the direction.
                        shrink = min(1.0, 0.9 * HORIZON_KM / math.sqrt(east * east + north * north))
                        move(group.here, home, east * shrink, north * shrink)
                        _begin(recording, group, seed, one, other)
                        total = _develop(recording, free, group, count, least_spare, found, total)
        for k in range(first, total):
            if found.spares[k] >= (CONVINCING if total - first > 1 else CONVINCING - 1):
                for pulse in found.pulses[found.starts[k] : found.starts[k + 1]]:
                    explained[pulse] = True
    return len(seeds), total
