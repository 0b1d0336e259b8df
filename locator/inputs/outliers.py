"""Stations so far from the rest that their coordinates are probably a slip."""

import numpy as np

from locator.earth import Floats

EARTH_RADIUS_KM = 6371.0
NEVER_FAR_KM = 100
FAR_FACTOR = 4
# So many stations together are another network, not a slip.
COMPANY = 4


def on_sphere_km(lats: Floats, lons: Floats) -> Floats:
    lats, lons = np.radians(lats), np.radians(lons)
    return EARTH_RADIUS_KM * np.column_stack([np.cos(lats) * np.cos(lons), np.cos(lats) * np.sin(lons), np.sin(lats)])


def outliers(xyz: Floats) -> list[tuple[int, float]]:
    """Among points from `on_sphere_km`: the index of each, and its km from the middle of the list."""
    if len(xyz) < 3:
        return []
    chords_km = np.linalg.norm(xyz - np.median(xyz, axis=0), axis=1)
    factor = FAR_FACTOR if len(xyz) > 3 else 3 * FAR_FACTOR
    limit_km = max(NEVER_FAR_KM, factor * float(np.percentile(chords_km, 75, method="lower")))
    far = np.flatnonzero(chords_km > limit_km)
    if far.size:
        from scipy.spatial import KDTree  # Slow to import, and seldom needed.

        # A tree of distinct places, since thousands of equal points would make every query a scan.
        gaps_km, _found = KDTree(np.unique(xyz.round(6), axis=0)).query(xyz[far], k=[COMPANY])
        far = far[gaps_km[:, 0] > np.maximum(limit_km / 4, chords_km[far] / 8)]
    distances_km = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords_km[far] / (2 * EARTH_RADIUS_KM), 1))
    return list(zip(far.tolist(), distances_km.tolist(), strict=True))
