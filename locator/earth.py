"""The WGS-84 ellipsoid, and the speed of a signal over it."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyproj import Geod

Floats = NDArray[np.float64]

LIGHT_KM_PER_US = 0.299792458
VACUUM_F_PER_M = 8.8541878e-12
GEOD = Geod(ellps="WGS84")
EQUATOR_KM = GEOD.a / 1000
KM_PER_DEG = 111.195  # on the mean sphere: for margins, never for reported figures
RADIUS_KM = 6371.0  # of the sphere under terrains and radio horizons
# Half the way round. A solution farther off than this is no place on Earth.
FARTHEST_KM = 20_000.0


def ground_delay_us(distance_km: ArrayLike, conductivity_s_per_m: float | None) -> Floats:
    """How late a stroke's signal is after that much uniform ground: 1.6·√(ε₀·d/(2σc)). None is perfect ground.

    The 1.6 is an assumption. It runs from 0.7 to 3 with the point of the waveform that a sensor times.
    """
    light_s = np.asarray(distance_km, dtype=float) / LIGHT_KM_PER_US * 1e-6
    return np.asarray(1.6e6 * np.sqrt(VACUUM_F_PER_M * light_s / (2 * (conductivity_s_per_m or np.inf))))


def wrap_lon(lon: float) -> float:
    """The same meridian within ±180°."""
    return lon if -180 <= lon <= 180 else (lon + 180) % 360 - 180


def zone_area_km2(lat: ArrayLike) -> Floats:
    """The signed area between the equator and `lat`, for one degree of longitude."""
    e, sin = np.sqrt(GEOD.es), np.sin(np.radians(np.clip(lat, -90, 90)))
    area = (GEOD.b / 1000) ** 2 / 2 * (sin / (1 - GEOD.es * sin**2) + np.arctanh(e * sin) / e)
    return np.asarray(area * np.pi / 180, dtype=np.float64)


def offsets_km(centre: tuple[float, float], lats: ArrayLike, lons: ArrayLike) -> Floats:
    """East and north, as (n, 2), in the azimuthal equidistant plane around `centre` (lat, lon)."""
    lat, lon = np.array(lats, dtype=float, ndmin=1), np.array(lons, dtype=float, ndmin=1)
    azimuth, _, metres = GEOD.inv(np.full(lon.shape, centre[1]), np.full(lat.shape, centre[0]), lon, lat)
    angle = np.radians(azimuth)
    return np.column_stack([metres * np.sin(angle), metres * np.cos(angle)]) / 1000


def positions(centre: tuple[float, float], offsets: Floats) -> tuple[Floats, Floats]:
    """Latitudes and longitudes: the inverse of `offsets_km`."""
    east, north = offsets.T
    lons, lats, _ = GEOD.fwd(
        np.full(east.shape, centre[1]),
        np.full(east.shape, centre[0]),
        np.degrees(np.arctan2(east, north)),
        np.hypot(east, north) * 1000,
    )
    return np.atleast_1d(lats), np.atleast_1d(lons)


def lon_span(wests: ArrayLike, easts: ArrayLike) -> tuple[float, float]:
    """The shortest run of longitudes that holds every interval. Its east end may pass 180°."""
    west = (np.asarray(wests, dtype=float) + 180) % 360 - 180
    order = np.argsort(west)
    east = np.maximum.accumulate((west + np.subtract(easts, wests))[order])
    west = west[order]
    east = np.maximum(east, east[-1] - 360)
    gaps = np.append(west[1:], west[0] + 360) - east
    widest = int(np.argmax(gaps))
    start = float(west[(widest + 1) % len(west)])
    return start, start + 360 - max(float(gaps[widest]), 0)
