"""Sensors that miss strokes, simulated flash by flash with NumPy's own random numbers and matrix inverses."""

import numpy as np
from scipy.stats import norm

from tests.locator.layouts import GEOD, LIGHT_KM_PER_US


def own(network, field, shared):
    return np.array([shared if getattr(one, field) is None else getattr(one, field) for one in network], float)


def simulate(network, settings, lat, lon, flashes=20_000):
    """The two efficiencies, and the misses east and north that a linearised fit gives the detected strokes."""
    rng, detection, ones = np.random.default_rng(0), settings.detection, np.ones(len(network))
    azimuths, _, metres = GEOD.inv(lon * ones, lat * ones, network.lons, network.lats)
    km, east, north = metres / 1000, np.sin(np.radians(azimuths)), np.cos(np.radians(azimuths))

    flash = np.repeat(np.arange(flashes), rng.geometric(1 / detection.strokes_per_flash, flashes))
    working = (rng.random((flashes, len(network))) < own(network, "availability", settings.availability))[flash]
    currents = rng.lognormal(np.log(detection.median_ka), detection.sigma_ln, (len(flash), 1))
    signals = currents * 100 / km * np.exp((100 - km) / detection.attenuation_km)
    margins = np.log(signals / own(network, "threshold_ka", detection.threshold_ka))
    chances = norm.cdf(margins / (detection.threshold_spread or 1e-12))
    chances /= 1 + signals / (detection.saturation_ka or np.inf)
    reports = working & (km <= (settings.range_km or np.inf)) & (rng.random(chances.shape) < chances)
    enough = reports.sum(axis=1) >= (settings.min_stations or (2 if settings.bearing_error_deg else 4))
    flash, reports, signals = flash[enough], reports[enough], signals[enough]

    # A row for each time and each bearing, in km: its slopes on east, north and the source's time.
    slopes = np.vstack([np.column_stack([-east, -north, ones]), np.column_stack([-north, east, 0 * ones])])
    timing_km = own(network, "timing_error_us", settings.timing_error_us) * LIGHT_KM_PER_US
    bearing_rad = np.hypot(
        np.radians(settings.bearing_error_deg or np.inf), own(network, "noise_ka", settings.noise_ka or 0) / signals
    )
    scales = np.hstack([reports / timing_km, reports / (bearing_rad * km)])
    offsets = [
        own(network, "time_offset_us", 0) * LIGHT_KM_PER_US,
        np.radians(own(network, "bearing_offset_deg", 0)) * km,
    ]
    rows = scales[:, :, None] * slopes
    covariances = np.linalg.inv(rows.mT @ rows)
    kept = 1.1774 * np.sqrt(np.linalg.eigvalsh(covariances[:, :2, :2])[:, 1]) <= (settings.max_ellipse_km or np.inf)
    errors = rng.standard_normal(scales.shape) + scales * np.concatenate(offsets)
    misses = (covariances @ rows.mT @ errors[:, :, None])[kept, :2, 0]
    return kept.sum() / len(enough), len(np.unique(flash[kept])) / flashes, misses
