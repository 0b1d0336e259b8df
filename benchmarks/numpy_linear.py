"""The paper's method as a skilled user of NumPy would write it: the baseline for speed."""

import numpy as np
from numpy.typing import NDArray
from pyproj import Proj

Floats = NDArray[np.float64]
LIGHT_KM_PER_US = 0.299792458


def plane_km(centre: tuple[float, float], lats: Floats, lons: Floats) -> Floats:
    project = Proj(proj="aeqd", lat_0=centre[0], lon_0=centre[1], ellps="WGS84", units="km")
    return np.column_stack(project(lons, lats))


def mean_errors_km(stations: Floats, strokes: Floats, noise_us: Floats, min_pair_difference_us: float = 1) -> Floats:
    """One cell at a time, all its trials at once. The noise is (trials, stations).

    The pair rule is a mask, the sums of the normal equations are matrix products, and the 3 × 3 system is solved by
    elimination, with no LAPACK call.
    """
    i, j = np.triu_indices(len(stations), 1)
    differences = np.eye(len(stations))[i] - np.eye(len(stations))[j]
    dx, dy = sides = (differences @ stations).T
    squares, half_norms = np.array([dx * dx, dx * dy, dy * dy]), differences @ (stations**2).sum(axis=1)[:, None] / 2
    noise_km, least_km = np.ascontiguousarray(noise_us.T) * LIGHT_KM_PER_US, min_pair_difference_us * LIGHT_KM_PER_US
    errors = np.empty(len(strokes))
    with np.errstate(divide="ignore", invalid="ignore"):
        for cell, stroke in enumerate(strokes):
            r = np.hypot(*(stations - stroke).T)[:, None] + noise_km
            ds = -differences @ r
            kept = (np.abs(ds) > least_km).astype(float)
            ds *= kept
            right = (half_norms - differences @ (r * r) / 2) * kept
            (xx, xy, yy), (xs, ys), (bx, by) = squares @ kept, sides @ ds, sides @ right
            ss, bs = np.einsum("pt,pt->t", ds, ds), np.einsum("pt,pt->t", ds, right)
            u, v = xs / ss, ys / ss
            xx, xy, yy, bx, by = xx - u * xs, xy - u * ys, yy - v * ys, bx - u * bs, by - v * bs
            determinant = xx * yy - xy * xy
            east, north = (bx * yy - by * xy) / determinant - stroke[0], (by * xx - bx * xy) / determinant - stroke[1]
            misses = np.sqrt(east * east + north * north)
            errors[cell] = misses[np.isfinite(misses)].mean()
    return errors
