"""Networks, exact pulses, and plain solvers that share no code with the library."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.optimize import least_squares

from benchmarks.storms import GEOD, METRES_PER_NS, START_NS, network_at, scatter
from locator import Network, Settings
from locator.strokes import Pulse, locate

CENTRE = (39.0, 116.0)
FIVE = network_at(np.array([39.0, 39.9, 39.9, 38.1, 38.1]), np.array([116.0, 114.8, 117.2, 117.1, 114.9]))
RECTANGLE = Network(FIVE.stations[1:])
THREE = Network([FIVE.stations[k] for k in (1, 2, 3)])
NINE = network_at(np.repeat([38.1, 39.0, 39.9], 3), np.tile([114.8, 116.0, 117.2], 3))
TWELVE = network_at(*scatter(CENTRE, 200, 12, seed=7))
# Two more receivers: one on the very spot of the first station, and one five metres from the second.
SHARED = [
    *TWELVE,
    replace(TWELVE.stations[0], name="T1"),
    replace(TWELVE.stations[1], name="T2", lat=TWELVE.lats[1] + 4.5e-5),
]


def with_offsets(stations, offsets_us):
    return [replace(station, time_offset_us=float(us)) for station, us in zip(stations, offsets_us, strict=True)]


def exact(stations, lat, lon, after_us=0.0, bearings=False, **kind):
    pulses = []
    for station in stations:
        bearing, _, metres = GEOD.inv(station.lon, station.lat, lon, lat)
        time_ns = START_NS + round(after_us * 1000 + metres / METRES_PER_NS)
        pulses.append(Pulse(station.name, time_ns, bearing_deg=bearing % 360 if bearings else None, **kind))
    return pulses


def late(pulse, by_us=0.0, turned_deg=0.0):
    bearing = None if pulse.bearing_deg is None else (pulse.bearing_deg + turned_deg) % 360
    return Pulse(pulse.station, pulse.time_ns + round(by_us * 1000), pulse.type, pulse.polarity, bearing)


def run(network, pulses, calibrate=False, **settings):
    """Locate, and check that every pulse is accounted for exactly once."""
    located = locate(network, pulses, Settings(**{"method": "weighted", **settings}), calibrate=calibrate)
    used = [index for event in located.events for index in event.pulses]
    assert sorted(used + [one.index for one in located.unmatched]) == list(range(len(pulses)))
    for event in located.events:
        assert event.stations == [pulses[index].station for index in event.pulses]
        assert len(set(event.stations)) == len(event.stations)
    return located


def reasons(located):
    return {one.index: one.reason for one in located.unmatched}


def scipy_fit(network, pulses, start, bearing_error_deg=None):
    """Least squares on geodesics from `start`: latitude, longitude, time in ns, χ², and the covariance in km²."""
    stations = [next(one for one in network if one.name == pulse.station) for pulse in pulses]
    lats, lons = np.array([(one.lat, one.lon) for one in stations]).T
    sigmas_ns = np.array([(one.timing_error_us or 1) * 1000 for one in stations])
    first_ns = min(pulse.time_ns for pulse in pulses)
    times_ns = np.array([pulse.time_ns - first_ns for pulse in pulses])

    def place(east_km, north_km):
        azimuth = np.degrees(np.arctan2(east_km, north_km))
        return GEOD.fwd(start[1], start[0], azimuth, np.hypot(east_km, north_km) * 1000)[:2]

    def misses(values):
        lon, lat = place(*values[:2])
        bearings, _, metres = GEOD.inv(lons, lats, np.full(len(lats), lon), np.full(len(lats), lat))
        timing = (times_ns - values[2] * 1000 - metres / METRES_PER_NS) / sigmas_ns
        if bearing_error_deg is None:
            return timing
        turns = (np.array([pulse.bearing_deg for pulse in pulses]) - bearings + 180) % 360 - 180
        return np.append(timing, turns / bearing_error_deg)

    fit = least_squares(misses, [0.1, 0.1, 0], "3-point", xtol=1e-13, ftol=1e-13, gtol=1e-13, method="lm")
    lon, lat = place(*fit.x[:2])
    return lat, lon, first_ns + round(fit.x[2] * 1000), 2 * fit.cost, np.linalg.pinv(fit.jac.T @ fit.jac)[:2, :2]


def all_pairs_fit(network, pulses, centre, pair_us):
    """The paper's equations, one for each pair, in the azimuthal equidistant plane around `centre`."""
    points = []
    for pulse in pulses:
        station = next(one for one in network if one.name == pulse.station)
        azimuth, _, metres = GEOD.inv(centre[1], centre[0], station.lon, station.lat)
        x, y = metres / 1000 * np.sin(np.radians(azimuth)), metres / 1000 * np.cos(np.radians(azimuth))
        points.append((x, y, (pulse.time_ns - pulses[0].time_ns) * METRES_PER_NS / 1000, pulse.time_ns))
    rows, sides = [], []
    for (xi, yi, ri, ti), (xj, yj, rj, tj) in combinations(points, 2):
        if abs(ti - tj) > pair_us * 1000:
            rows.append((xi - xj, yi - yj, rj - ri))
            sides.append((xi**2 + yi**2 - ri**2 - xj**2 - yj**2 + rj**2) / 2)
    x, y, _ = np.linalg.lstsq(np.array(rows), np.array(sides))[0]
    lon, lat, _ = GEOD.fwd(centre[1], centre[0], np.degrees(np.arctan2(x, y)), np.hypot(x, y) * 1000)
    return lat, lon
