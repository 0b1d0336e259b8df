"""Measurements of a source aloft with pyproj's Earth-centred positions, and SciPy's fit to them."""

import numpy as np
from pyproj import Transformer
from scipy.optimize import least_squares

from tests.locator.layouts import GEOD, LIGHT_KM_PER_US, sights

_TO_SPACE = Transformer.from_crs("EPSG:4979", "EPSG:4978")


def in_space_km(lats, lons, altitudes_km):
    return np.transpose(_TO_SPACE.transform(lats, lons, np.multiply(altitudes_km, 1000))) / 1000


def slant_ranges_km(network, lat, lon, altitude_km):
    stations = in_space_km(network.lats, network.lons, [(station.altitude_m or 0) / 1000 for station in network])
    return np.linalg.norm(stations - in_space_km(lat, lon, altitude_km), axis=1)


def residuals_of(network, settings, lat, lon, noise):
    """The weighted residuals of one trial, as a function of km east, north and up of the source."""
    sigma_km = np.array([one.timing_error_us or settings.timing_error_us for one in network]) * LIGHT_KM_PER_US
    sigma_deg, altitude_km = settings.bearing_error_deg or np.inf, settings.source_altitude_km
    time_noise, bearing_noise = (noise[0::2], noise[1::2] * sigma_deg) if settings.bearing_error_deg else (noise, 0)
    arrivals = slant_ranges_km(network, lat, lon, altitude_km) + sigma_km * time_noise
    arrivals += [(one.time_offset_us or 0) * LIGHT_KM_PER_US for one in network]
    bearings = sights(network, lat, lon)[1] + bearing_noise + [one.bearing_offset_deg or 0 for one in network]

    def residuals(miss):
        over_ground_m = 1000 * np.hypot(*miss[:2]) / (1 + altitude_km / 6371)
        fix_lon, fix_lat, _ = GEOD.fwd(lon, lat, np.degrees(np.arctan2(*miss[:2])), over_ground_m)
        late = arrivals - slant_ranges_km(network, fix_lat, fix_lon, altitude_km + miss[2])
        turn = (bearings - sights(network, fix_lat, fix_lon)[1] + 180) % 360 - 180
        return np.concatenate([(late - np.average(late, weights=sigma_km**-2)) / sigma_km, turn / sigma_deg])

    return residuals


def fit_from_the_truth(residuals):
    return least_squares(residuals, [1e-3] * 3, jac=lambda miss: slopes(residuals, miss), xtol=1e-10, ftol=1e-10)


def slopes(residuals, miss):
    return np.transpose([(residuals(miss + step) - residuals(miss - step)) / 2e-3 for step in 1e-3 * np.eye(3)])
