"""Seeded layouts, and the noise that the kernels will use on them."""

import numpy as np
from pyproj import Geod

from locator import Grid, Network, Station, evaluate
from locator.computing.noise import noise_table

GEOD = Geod(ellps="WGS84")
LIGHT_KM_PER_US = 0.299792458


def scattered(rng, centre, radius_km, count):
    lons, lats, _ = GEOD.fwd(
        np.full(count, centre[1]),
        np.full(count, centre[0]),
        rng.uniform(0, 360, count),
        radius_km * 1000 * np.sqrt(rng.uniform(0, 1, count)),
    )
    return lats, lons


def random_network(rng, count, radius_km=150, centre=None, sensor=dict):
    """Listed from south to north, which is the order in which stations take rows of noise."""
    centre = centre or (rng.uniform(-70, 70), rng.uniform(-180, 180))
    places = sorted(zip(*scattered(rng, centre, radius_km, count), strict=True))
    return Network([Station(f"S{i}", lat, lon, **sensor()) for i, (lat, lon) in enumerate(places)])


def unit_noise(settings, rows):
    """As (trials, rows)."""
    table = noise_table(settings.seed, settings.trials, rows)
    return table.values[table.starts + np.arange(settings.trials)[:, None]].astype(float)


def at(network, settings, lat, lon):
    """Every layer's value at one point."""
    layers = evaluate(network, Grid(lat, lat, lon, lon, 0.1), settings).layers
    return {name: float(layer[0, 0]) for name, layer in layers.items()}


def sights(network, lat, lon):
    """Geodesic km from each station to a point, and the bearing there in degrees."""
    ones = np.ones(len(network))
    bearings, _, metres = GEOD.inv(network.lons, network.lats, lon * ones, lat * ones)
    return metres / 1000, bearings


def mapping_array(centre=(34, -102), count=10, seed=0, **own):
    """Some 70 km across, on a plain at about 1,000 m."""
    rng = np.random.default_rng(seed)
    return random_network(rng, count, 35, centre, lambda: {"altitude_m": rng.uniform(900, 1100), **own})
