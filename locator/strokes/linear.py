"""The paper's method for recorded strokes: least squares over the differenced range equations of all pairs.

With aᵢ = (xᵢ, yᵢ, −rᵢ) and bᵢ = ½(xᵢ² + yᵢ² − rᵢ²), the pair of stations (i, j) says (aᵢ − aⱼ)·(x, y, s) = bᵢ − bⱼ.
With gᵢ = Σⱼ(aᵢ − aⱼ) over the pairs that are kept, the normal equations are Σ gᵢaᵢᵀ·(x, y, s) = Σ gᵢbᵢ. In order of
time the pairs that the pair rule drops are a run, so no pair is ever formed.
"""

import numpy as np

from locator.earth import GEOD
from locator.kernels.model import TIMING_KM
from locator.strokes.fits import Fits, ellipses, fit_at, outer_sums
from locator.strokes.kernels.arrays import Flags, Proposals, Recording
from locator.strokes.proposals import owners

# With an error this many times the weighted solver's, the linear system is singular but for the noise.
BLIND_RATIO = 10
SINGULAR = 1e-12
_STROKE_APART_NS = 10**12


def solve_linear(recording: Recording, strokes: Proposals, weighted: Fits, pair_us: float) -> tuple[Fits, Flags]:
    """The linear fixes and where there is one; elsewhere the weighted stay. Each stroke's pulses are in time order.

    The plane is centred on the weighted fix, since no one plane is true enough for a national network.
    """
    owner, firsts, sizes = owners(strokes), strokes.starts[:-1], np.diff(strokes.starts)
    delays_ns = recording.times_ns[strokes.pulses] - weighted.times_ns[owner]
    rows = np.column_stack([weighted.offsets_km, -delays_ns * recording.km_per_ns])
    sides = (rows[:, 0] ** 2 + rows[:, 1] ** 2 - rows[:, 2] ** 2) / 2
    rows -= (np.add.reduceat(rows, firsts) / sizes[:, None])[owner]

    keys, pair_ns = owner * _STROKE_APART_NS + delays_ns, int(round(pair_us * 1000, 6))
    low, high = np.searchsorted(keys, keys - pair_ns), np.searchsorted(keys, keys + pair_ns, "right")
    running = np.vstack([np.zeros(3), np.cumsum(rows, axis=0)])
    pulls = rows * (sizes[owner] - (high - low))[:, None] + running[high] - running[low]
    normal = outer_sums(pulls, rows, firsts)
    values = np.linalg.eigvalsh(normal)
    regular = (sizes >= 4) & (values[:, 0] > SINGULAR * values[:, 2]) & (values[:, 0] > SINGULAR)
    normal[~regular] = np.eye(3)
    gains = (np.linalg.inv(normal)[owner, :2] @ pulls[:, :, None])[:, :, 0]
    east, north = np.add.reduceat(gains * sides[:, None], firsts).T

    # A timing error z changes a station's equation by its distance times z.
    timing_km = recording.sensors[recording.stations[strokes.pulses], TIMING_KM]
    noise = gains * (np.hypot(np.hypot(*weighted.offsets_km.T), timing_km) * timing_km)[:, None]
    covariances_km2 = outer_sums(noise, noise, firsts)
    major_km = ellipses(covariances_km2)[:, 0]
    regular &= major_km < np.minimum(BLIND_RATIO * ellipses(weighted.covariances_km2)[:, 0], weighted.farthest_km)

    metres = np.where(regular, np.hypot(east, north) * 1000, 0)
    lons, lats, _ = GEOD.fwd(weighted.lons, weighted.lats, np.degrees(np.arctan2(east, north)), metres)
    fits = fit_at(
        recording, strokes._replace(steered=strokes.steered & ~regular[owner]), lats, lons, weighted.altitudes_km
    )
    covariances_km2[~regular] = fits.covariances_km2[~regular]
    return fits._replace(covariances_km2=covariances_km2), regular
