"""One point's paths in detail: what each station's signal meets on its way."""

from dataclasses import dataclass

import numpy as np

from locator.earth import GEOD, KM_PER_DEG, LIGHT_KM_PER_US, Floats, ground_delay_us, offsets_km
from locator.ground.kernels import RADIUS_KM, trace, track_for
from locator.ground.paths import antenna_altitudes_m, radio_radius_km, range_of, surface_for, trace_paths
from locator.inputs.network import Station
from locator.inputs.scenario import Scenario, bearing_offset_deg
from locator.inputs.terrain import Terrain
from locator.kernels.geodesy import frames_at

MOST_PATHS = 30
POINTS = 121
MOST_SAMPLES_A_POINT = 32


@dataclass(frozen=True)
class Profile:
    """Metres above sea level at even steps from the station to the point, with None where the terrain has no heights.

    The ground is the highest near each step. The signal follows the hull, or runs straight to a source aloft.
    """

    ground_m: list[float | None]
    signal_m: list[float | None]


@dataclass(frozen=True)
class Path:
    """`delay_us` is the sum of the three before it. `lowest_altitude_km` is what a VHF station sees above the point."""

    index: int
    name: str
    distance_km: float
    terrain_delay_us: float
    ground_delay_us: float
    time_offset_us: float
    delay_us: float
    bearing_offset_deg: float
    lowest_altitude_km: float | None
    profile: Profile | None


def paths_to(scenario: Scenario, lat: float, lon: float) -> list[Path]:
    """Of the stations in range, the nearest first, and 30 at most."""
    network = scenario.network
    distances_km = np.hypot(*offsets_km((lat, lon), network.lats, network.lons).T)
    heard = [
        int(index)
        for index in np.argsort(distances_km)
        if distances_km[index] <= range_of(network.stations[index], scenario.settings)
    ]
    return [_path(scenario, index, float(distances_km[index]), lat, lon) for index in heard[:MOST_PATHS]]


def _path(scenario: Scenario, index: int, distance_km: float, lat: float, lon: float) -> Path:
    station, settings, terrain = scenario.network.stations[index], scenario.settings, scenario.terrain
    along_km = np.linspace(0, distance_km, POINTS)
    terrain_us, ground_us, lowest_km, signal_km = 0.0, 0.0, None, np.full(POINTS, np.nan)
    if settings.source_altitude_km is not None:
        antenna_km, bend = antenna_altitudes_m(terrain, [station])[0] / 1000, 0.5 / radio_radius_km(settings)
        rise_km = settings.source_altitude_km - antenna_km - bend * distance_km**2
        signal_km = antenna_km + rise_km * np.linspace(0, 1, POINTS) + bend * along_km**2
        if settings.vhf:
            slope = float(trace_paths(terrain, [station], settings, [lat], [lon])[0, 0]) if terrain else 0.0
            lowest_km = round(float(antenna_km + slope * distance_km + bend * distance_km**2), 4)
    else:
        if settings.conductivity_s_per_m:
            ground_us = float(ground_delay_us(distance_km, settings.conductivity_s_per_m))
        if terrain:
            terrain_us, signal_km = _hull(terrain, station, lat, lon, along_km)
    offset_us = float(station.time_offset_us or 0)
    return Path(
        index=index,
        name=scenario.network.label_of(index),
        distance_km=round(distance_km, 4),
        terrain_delay_us=round(terrain_us, 5),
        ground_delay_us=round(ground_us, 5),
        time_offset_us=offset_us,
        delay_us=round(terrain_us + ground_us + offset_us, 5),
        bearing_offset_deg=bearing_offset_deg(station, settings),
        lowest_altitude_km=lowest_km,
        profile=Profile(_metres(_ground_m(terrain, station, lat, lon)), _metres(1000 * signal_km)) if terrain else None,
    )


def _hull(terrain: Terrain, station: Station, lat: float, lon: float, along_km: Floats) -> tuple[float, Floats]:
    """The delay in µs, and the hull's height in km."""
    surface, frames, excess = surface_for(terrain), frames_at([station.lat, lat], [station.lon, lon]), np.zeros(1, "f4")
    track = track_for(surface)
    corners = trace(surface, track, frames[0], frames[1:], 0.0, 0.0, excess)
    if not corners:
        return 0.0, np.full(len(along_km), np.nan)
    at_km, rise_km = track.hull[:corners].T
    over = (along_km > at_km[0] - 0.01) & (along_km < at_km[-1] + 0.01)
    height_km = np.where(over, np.interp(along_km, at_km, rise_km) + along_km**2 / (2 * RADIUS_KM), np.nan)
    return float(excess[0]) / LIGHT_KM_PER_US, height_km


def _ground_m(terrain: Terrain, station: Station, lat: float, lon: float) -> Floats:
    cells = GEOD.inv(station.lon, station.lat, lon, lat)[2] / 1000 / (terrain.step_deg * KM_PER_DEG)
    each = min(int(cells / POINTS) + 1, MOST_SAMPLES_A_POINT) | 1
    line = GEOD.inv_intermediate(
        station.lon,
        station.lat,
        lon,
        lat,
        (POINTS - 1) * each + 1,
        initial_idx=0,
        terminus_idx=0,
        return_back_azimuth=True,
    )
    heights = terrain.known_heights_at(line.lats, line.lons)
    peaks = np.pad(heights, each // 2, "edge").reshape(POINTS, each).max(axis=1)
    peaks[[0, -1]] = heights[[0, -1]]
    return np.asarray(peaks)


def _metres(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else round(value) for value in values.tolist()]
