"""Catalogues of networks whose sensors are known, simulated plainly on pyproj's geodesics. The tests use these too."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.stats import norm

from benchmarks.storms import GEOD, METRES_PER_NS, network_at, scatter
from locator import Catalogue, Network
from locator.earth import Floats

FIRST_DAY = np.datetime64("2024-06-01", "ns")
STROKES_A_BATCH = 20_000

Columns = dict[str, Any]


@dataclass(frozen=True)
class Truth:
    """The mappings are by a station's index. `down` has the first and last day, from 0, on which it was down."""

    threshold_ka: float = 9
    spread: float = 0.3
    saturation_ka: float = np.inf
    attenuation_km: float = 1000
    availability: float = 0.95
    median_ka: float = 20
    sigma_ln: float = 0.7
    timing_error_us: float = 0.4
    bearing_error_deg: float = 0.8
    noise_ka: float = 0
    min_stations: int = 2
    max_ellipse_km: float = np.inf
    own_thresholds_ka: dict[int, float] = field(default_factory=dict)
    own_saturations_ka: dict[int, float] = field(default_factory=dict)
    down: dict[int, tuple[int, int]] = field(default_factory=dict)


def province(stations: int) -> Network:
    """A jittered lattice, about 120 km from station to station."""
    side = int(np.ceil(np.sqrt(stations)))
    places = np.array(np.divmod(np.arange(stations), side)) + np.random.default_rng(0).uniform(
        -0.25, 0.25, (2, stations)
    )
    return network_at(29 + 1.1 * places[0], 110 + 1.25 * places[1])


def record(
    network: Network, truth: Truth, strokes: int, *, days: int = 6, first_day: int = 0, seed: int = 1
) -> Columns:
    """The located ones of that many strokes around the network, as the arguments of a `Catalogue`."""
    rng = np.random.default_rng(seed)
    sizes = np.diff([*range(0, strokes, STROKES_A_BATCH), strokes])
    batches = [_batch(network, truth, int(size), first_day + days * rng.random(size), rng) for size in sizes]
    columns = {name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]}
    return columns | {"sensor_names": tuple(station.name for station in network)}


def with_names(columns: Columns) -> Catalogue:
    return Catalogue(**columns)


def as_adtd(columns: Columns) -> Catalogue:
    """No names and no ellipses, and four stands for four or more."""
    kept = {name: columns[name] for name in ("lats", "lons", "times", "currents_ka")}
    return Catalogue(**kept, sensor_counts=np.minimum(columns["sensor_counts"], 4), sensor_count_cap=4)


def as_merlin_csv(columns: Columns) -> str:
    """With the columns of the MERLIN network's archive."""
    names, reported = np.array(columns["sensor_names"]), np.unpackbits(columns["sensor_bits"], axis=1).view(bool)
    lines = ["Event Date,Event Time,Latitude,Longitude,Signal Strength,SemiMajor Axis 50% CI,SemiMinor Axis,Sensors"]
    numbers = zip(
        *(columns[name] for name in ("lats", "lons", "currents_ka", "semi_major_km", "semi_minor_km")), strict=True
    )
    for time, values, own in zip(columns["times"].astype("M8[s]").tolist(), numbers, reported, strict=True):
        figures, sensors = ",".join(f"{one:.4f}" for one in values), ",".join(names[own[: len(names)]])
        lines.append(f'{time:%Y-%m-%d,%H:%M:%S},{figures},"{sensors}"')
    return "\n".join(lines)


def _batch(network: Network, truth: Truth, size: int, days: Floats, rng: np.random.Generator) -> Columns:
    lats, lons = scatter(network.centre, network.radius_km + 100, size, seed=int(rng.integers(2**32)))
    currents_ka = truth.median_ka * np.exp(truth.sigma_ln * rng.standard_normal(size))
    reported, information = np.zeros((size, len(network)), bool), np.zeros((size, 3, 3))
    for index, station in enumerate(network):
        azimuths, _, metres = GEOD.inv(lons, lats, np.full(size, station.lon), np.full(size, station.lat))
        km, first, last = metres / 1000, *truth.down.get(index, (-1, -1))
        signals = currents_ka * 100 / km * np.exp((100 - km) / truth.attenuation_km)
        chances = norm.cdf(np.log(signals / truth.own_thresholds_ka.get(index, truth.threshold_ka)) / truth.spread)
        chances *= truth.availability / (1 + signals / truth.own_saturations_ka.get(index, truth.saturation_ka))
        heard = reported[:, index] = (rng.random(size) < chances) & ~((days >= first) & (days < last + 1))
        east, north = np.sin(np.radians(azimuths[heard])), np.cos(np.radians(azimuths[heard]))
        across_km = km[heard] * np.hypot(np.radians(truth.bearing_error_deg), truth.noise_ka / signals[heard])
        time = np.array([east, north, np.ones_like(east)]) / (truth.timing_error_us * METRES_PER_NS)
        for row in (time.T, (np.array([north, -east, 0 * east]) / across_km).T):
            information[heard] += row[:, :, None] * row[:, None]
    kept = np.flatnonzero(reported.sum(axis=1) >= truth.min_stations)
    minor_km, major_km = 1.1774 * np.sqrt(np.abs(np.linalg.eigvalsh(np.linalg.inv(information[kept])[:, :2, :2]))).T
    within = major_km <= truth.max_ellipse_km
    kept = kept[within]
    return {
        "lats": lats[kept],
        "lons": lons[kept],
        "times": FIRST_DAY + (days[kept] * 86_400).astype("m8[s]"),
        "currents_ka": -currents_ka[kept].round(1),
        "semi_major_km": major_km[within].round(2),
        "semi_minor_km": minor_km[within].round(2),
        "sensor_counts": reported[kept].sum(axis=1),
        "sensor_bits": np.packbits(reported[kept], axis=1),
    }
