"""The ground's maths in plain pyproj and SciPy, one path at a time. It shares no code with locator."""

import numpy as np
from pyproj import Geod
from scipy.ndimage import gaussian_filter, map_coordinates
from scipy.spatial import ConvexHull

R = 6371.0
GEOD = Geod(ellps="WGS84")


def mountains(seed, shape, highest_m=3000, smooth=4):
    """Seeded random heights, with ridges at several scales and a part at sea level."""
    noise = np.random.default_rng(seed).standard_normal(shape, np.float32)
    heights = gaussian_filter(noise, smooth) + 6 * gaussian_filter(noise, 6 * smooth)
    heights = np.maximum(heights + heights.std(), 0)
    return heights * (highest_m / heights.max())


def profile(terrain, start, end, per_cell=1.0):
    """Km along the geodesic, and km above the sea."""
    distance = GEOD.inv(start[1], start[0], end[1], end[0])[2] / 1000
    cells = np.hypot(end[0] - start[0], (end[1] - start[1] + 180) % 360 - 180) / terrain.step_deg
    count = int(per_cell * cells) + 3
    line = GEOD.inv_intermediate(
        *start[::-1], *end[::-1], count, initial_idx=0, terminus_idx=0, return_back_azimuth=True
    )
    rows = (np.array(line.lats) - terrain.south) / terrain.step_deg
    columns = (np.array(line.lons) - terrain.west) % 360 / terrain.lon_step_deg
    heights = map_coordinates(terrain.heights_m, [rows, columns], float, order=1, mode="nearest")
    return np.linspace(0, distance, count), heights / 1000


def excess_km(terrain, start, end, per_cell=1.0):
    along, heights = profile(terrain, start, end, per_cell)
    points = np.column_stack([(R + heights) * np.sin(along / R), (R + heights) * np.cos(along / R)])
    # With the Earth's centre among the points, every other corner is on the upper side.
    corners = np.sort(ConvexHull(np.vstack([points, [0, 0]])).vertices)[:-1]
    return np.hypot(*np.diff(points[corners], axis=0).T).sum() - along[-1]


def lowest_seen_km(terrain, start, end, antenna_km, k):
    """By marching straight rays over an Earth k times as large, and halving the range of the altitudes aimed at."""
    along, heights = profile(terrain, start, end, per_cell=4)
    angle, radius = along / (k * R), k * R
    x, y = (radius + heights) * np.sin(angle), (radius + heights) * np.cos(angle) - radius - antenna_km
    low, high = -1.0, 100.0
    for _ in range(30):
        aimed = (low + high) / 2
        to_x, to_y = (radius + aimed) * np.sin(angle[-1]), (radius + aimed) * np.cos(angle[-1]) - radius - antenna_km
        low, high = (aimed, high) if (y * to_x > to_y * x).any() else (low, aimed)
    return high
