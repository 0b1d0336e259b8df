"""The paper's method written plainly in NumPy: the tests' independent check."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
LIGHT_KM_PER_US = 0.299792458


def misses_km(stations: Floats, strokes: Floats, noise_us: Floats, min_pair_difference_us: float = 1) -> Floats:
    """Solve all pairs for (strokes, trials) at once. The noise is (trials, stations); a singular trial gives NaN."""
    i, j = np.triu_indices(len(stations), 1)
    distances = np.linalg.norm(strokes[:, None] - stations, axis=2)
    r = distances[:, None] + noise_us * LIGHT_KM_PER_US
    k = ((stations**2).sum(axis=1) - r**2) / 2
    dr = r[..., i] - r[..., j]
    rows = np.empty((*dr.shape, 3))
    rows[..., :2], rows[..., 2] = stations[i] - stations[j], -dr
    rows *= (np.abs(dr) > min_pair_difference_us * LIGHT_KM_PER_US)[..., None]
    normal = rows.swapaxes(-1, -2) @ rows
    right = rows.swapaxes(-1, -2) @ (k[..., i] - k[..., j])[..., None]
    singular = np.linalg.det(normal) <= 1e-14 * np.diagonal(normal, axis1=-2, axis2=-1).prod(axis=-1)
    normal[singular] = np.eye(3)
    fixes = np.linalg.solve(normal, right)[..., :2, 0]
    fixes[singular] = np.nan
    return np.asarray(fixes - strokes[:, None], dtype=np.float64)
