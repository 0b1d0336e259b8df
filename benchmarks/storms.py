"""Simulated storms on pyproj's geodesics, and how located events compare with them. The tests use these too."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from pyproj import Geod

from locator import Network, Station
from locator.earth import Floats
from locator.strokes import Candidate, Located, Pulse

GEOD = Geod(ellps="WGS84")
METRES_PER_NS = 0.299792458
START_NS = 1_719_820_800_123_456_789
STRAY = -1


@dataclass
class Storm:
    """`sources` has the number of each pulse's stroke, or STRAY."""

    lats: Floats
    lons: Floats
    times_ns: list[int]
    pulses: list[Pulse]
    sources: list[int]


def scatter(centre: tuple[float, float], radius_km: float, count: int, seed: int = 0) -> tuple[Floats, Floats]:
    """Latitudes and longitudes, even over a disc."""
    rng = np.random.default_rng(seed)
    lats, lons = np.full(count, float(centre[0])), np.full(count, float(centre[1]))
    lons, lats, _ = GEOD.fwd(lons, lats, rng.uniform(0, 360, count), np.sqrt(rng.random(count)) * radius_km * 1000)
    return lats, lons


def network_at(lats: Floats, lons: Floats) -> Network:
    return Network([Station(f"S{n}", lat, lon) for n, (lat, lon) in enumerate(zip(lats, lons, strict=True), 1)])


def simulate(
    network: Iterable[Station],
    places: tuple[Floats, Floats],
    *,
    gap_us: float = 20_000,
    overlap: int = 1,
    within_us: float = 0,
    timing_error_us: float = 1.0,
    bearing_error_deg: float | None = None,
    range_km: float = np.inf,
    heard: float = 1.0,
    strays: float = 0.0,
    tails: float = 0.0,
    seed: int = 1,
) -> Storm:
    """Bursts of `overlap` strokes at random `within_us`, `gap_us` apart, all negative CG. The pulses are shuffled.

    A station in range hears a stroke with the chance `heard`; `strays` is the number of stray pulses for each true one.
    The share `tails` of the pulses have ten times the noise. A station's `time_offset_us` makes its pulses late.
    """
    rng = np.random.default_rng(seed)
    lats, lons = np.asarray(places, float)
    delays_ns = np.rint((np.arange(len(lats)) // overlap * gap_us + rng.random(len(lats)) * within_us) * 1000)
    rows: list[tuple[str, float, float, int]] = []
    stations = list(network)
    for station in stations:
        bearings, _, metres = GEOD.inv(np.full(len(lats), station.lon), np.full(len(lats), station.lat), lons, lats)
        noise_ns = rng.normal(0, (station.timing_error_us or timing_error_us) * 1000, len(lats))
        bearings = bearings + rng.normal(0, bearing_error_deg or 0, len(lats))
        if tails:
            noise_ns *= np.where(rng.random(len(lats)) < tails, 10, 1)
        arrivals_ns = delays_ns + metres / METRES_PER_NS + noise_ns + (station.time_offset_us or 0) * 1000
        audible = np.flatnonzero((metres <= range_km * 1000) & (rng.random(len(lats)) < heard))
        rows += [(station.name, arrivals_ns[k], bearings[k], k) for k in audible.tolist()]
    last_ns = max(row[1] for row in rows)
    for number in rng.integers(len(stations), size=round(strays * len(rows))):
        rows.append((stations[number].name, rng.uniform(0, last_ns), rng.uniform(0, 360), STRAY))
    rows = [rows[k] for k in rng.permutation(len(rows))]
    pulses = [
        Pulse(name, START_NS + round(ns), "CG", -1, None if bearing_error_deg is None else bearing % 360)
        for name, ns, bearing, _ in rows
    ]
    return Storm(lats, lons, [START_NS + int(ns) for ns in delays_ns], pulses, [row[3] for row in rows])


def miss_km(place: Candidate, lat: float, lon: float) -> float:
    return float(GEOD.inv(place.lon, place.lat, lon, lat)[2] / 1000)


def grade(storm: Storm, located: Located, least_stations: int = 3) -> Counter[str]:
    """Count `strokes` with that many pulses; events that are `right` or `wrong`; and strokes `lost`.

    An event is right if the stroke that gave most of its pulses is within five semi-major axes of a candidate.
    """
    found, counts = set(), Counter[str]()
    for event in located.events:
        source = Counter(storm.sources[index] for index in event.pulses).most_common(1)[0][0]
        near = any(
            miss_km(place, storm.lats[source], storm.lons[source]) < 5 * place.ellipse.semi_major_km
            for place in event.candidates or [event]
        )
        right = source != STRAY and near and source not in found
        counts["right" if right else "wrong"] += 1
        counts["ambiguous"] += event.ambiguous
        if right:
            found.add(source)
    audible = {source for source, count in Counter(storm.sources).items() if count >= least_stations} - {STRAY}
    counts.update(strokes=len(audible), lost=len(audible - found))
    return counts
