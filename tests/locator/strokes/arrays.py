"""Mapping arrays and the pulses of sources aloft, on pyproj's Earth-centred coordinates."""

from dataclasses import replace

import numpy as np
from pyproj import Transformer

from benchmarks.storms import METRES_PER_NS, START_NS, network_at, scatter
from locator.strokes import Pulse
from tests.locator.strokes.recordings import CENTRE

AIR_INDEX = 1.0002
IN_AIR = METRES_PER_NS / AIR_INDEX
CENTRED = Transformer.from_crs("EPSG:4979", "EPSG:4978")


def array_at(centre, radius_km=35, count=10, relief_m=200):
    altitudes_m = 1000 + np.random.default_rng(0).uniform(0, relief_m, count)
    stations = network_at(*scatter(centre, radius_km, count, seed=11))
    return [replace(one, altitude_m=metres) for one, metres in zip(stations, altitudes_m, strict=True)]


ARRAY = array_at(CENTRE)


def flights_ns(stations, lat, lon, altitude_km):
    antennas = np.array([CENTRED.transform(one.lat, one.lon, one.altitude_m) for one in stations])
    return np.linalg.norm(antennas - CENTRED.transform(lat, lon, altitude_km * 1000), axis=1) / IN_AIR


def sources(centre, radius_km, count, lowest_km=4):
    return np.column_stack([*scatter(centre, radius_km, count), np.random.default_rng(1).uniform(lowest_km, 14, count)])


def record(stations, places, noise_us=0.05, gap_us=1000, heard=1.0, strays=0):
    """The pulses, and the number of each one's source."""
    rng, rows = np.random.default_rng(2), []
    for number, place in enumerate(places):
        times_ns = flights_ns(stations, *place) + rng.normal(number * gap_us, noise_us, len(stations)) * 1000
        rows += [(one, ns, number) for one, ns in zip(stations, times_ns, strict=True) if rng.random() < heard]
    rows += [(stations[k % len(stations)], rng.uniform(0, len(places) * gap_us * 1000), -1) for k in range(strays)]
    pulses = [Pulse(one.name, START_NS + round(ns + (one.time_offset_us or 0) * 1000)) for one, ns, _ in rows]
    return pulses, [row[2] for row in rows]
