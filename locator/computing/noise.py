"""The table of noise that all cells share, which keeps maps smooth and independent of tiling."""

from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from locator.kernels.lanes import LANES
from locator.kernels.model import Noise

# Scrambled Sobol points steady the radii between seeds. Beyond this many, some pairs of rows are more alike than
# chance would make them, so later rows are pseudo-random.
SOBOL_ROWS = 24
# Past this many values the pseudo-random rows overlap at a lag. Within one trial they stay independent.
MOST_VALUES = 2**24


@lru_cache(maxsize=4)
def noise_table(seed: int, trials: int, rows: int) -> Noise:
    from scipy.stats import qmc  # takes a second to import, which commands that compute nothing should not pay

    sobol_seed, random_seed = np.random.SeedSequence(seed).spawn(2)
    sampler = qmc.Sobol(SOBOL_ROWS, rng=np.random.default_rng(sobol_seed))
    uniform = sampler.random_base2((trials - 1).bit_length())[:trials, :rows]
    # The points lie on multiples of 2⁻³⁰, zero among them.
    sobol = ndtri(uniform.T + 2.0**-31).astype(np.float32)
    further = rows - len(sobol)
    stride = min(trials, MOST_VALUES // max(further, 1))
    # Kernels load whole lanes, so the last row needs values after its end.
    size = (further - 1) * stride + trials + LANES if further else LANES
    values = np.concatenate([sobol.ravel(), np.random.default_rng(random_seed).standard_normal(size, np.float32)])
    starts = np.concatenate([trials * np.arange(len(sobol)), sobol.size + stride * np.arange(further)])
    return Noise(values, starts, float(np.abs(values).max()))
