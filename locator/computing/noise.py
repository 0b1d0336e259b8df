"""The table of noise that all cells share, which keeps maps smooth and independent of tiling."""

import os
import threading
from contextlib import suppress
from functools import lru_cache

import numpy as np
import scipy

from locator.kernels.cache import writable_folder
from locator.kernels.lanes import SINGLE_LANES
from locator.kernels.model import Noise, Singles

# Scrambled Sobol points steady the radii between seeds. Beyond this many, some pairs of rows are more alike than
# chance would make them, so later rows are pseudo-random.
SOBOL_ROWS = 24
# Past this many values the pseudo-random rows overlap at a lag. Within one trial they stay independent.
MOST_VALUES = 2**24
KEPT_TRIALS = 4096

NO_NOISE = Noise(np.zeros(0, np.float32), np.zeros(0, np.int64), 0.0)


@lru_cache(maxsize=4)
def noise_table(seed: int, trials: int, rows: int, shuffled: bool = False) -> Noise:
    """A `shuffled` table has its trials in a random order, which makes it independent of `draw_table`."""
    sobol = (_usual_sobol() if seed == 0 and trials <= KEPT_TRIALS else _sobol(seed, trials))[:rows, :trials]
    further = rows - len(sobol)
    stride = min(trials, MOST_VALUES // max(further, 1))
    # Kernels load whole lanes, so the last row needs values after its end.
    size = (further - 1) * stride + trials + SINGLE_LANES if further else SINGLE_LANES
    random = np.random.default_rng(np.random.SeedSequence(seed).spawn(3)[1 + shuffled])
    if shuffled:
        sobol = sobol[:, random.permutation(trials)]
    values = np.concatenate([sobol.ravel(), random.standard_normal(size, np.float32)])
    starts = np.concatenate([trials * np.arange(len(sobol)), sobol.size + stride * np.arange(further)])
    return Noise(values, starts, float(np.abs(values).max()))


@lru_cache(maxsize=4)
def draw_table(seed: int, trials: int, stations: int) -> Noise:
    """What decides who reports: for each station, a row that is uniform from 0 to 1, and a standard normal one."""
    values, starts, peak = noise_table(seed, trials, 2 * stations)
    uniform = scipy.special.ndtr(values)
    return Noise(np.concatenate([uniform, values]), starts + np.tile([0, len(values)], stations), peak)


@lru_cache(maxsize=4)
def gaussian_points(parts: int, each: int) -> Noise:
    """Two rows that follow a round Gaussian evenly: in any run of trials, and across the parts at one place in each."""
    steps, trials = np.arange(parts * each).reshape(each, parts).T.ravel() + 0.5, parts * each
    points = np.sqrt(-2 * np.log(steps * (5**0.5 - 1) / 2 % 1)) * np.exp(2j * np.pi * steps * 0.5**0.5)
    values = np.concatenate([points.real, points.imag, np.zeros(SINGLE_LANES)])
    return Noise(values.astype(np.float32), np.array([0, trials], np.int64), float(np.abs(values).max()))


def _sobol(seed: int, trials: int) -> Singles:
    """Standard normal values as (rows, at least that many trials). More trials only add columns."""
    from scipy.special import ndtri
    from scipy.stats import qmc

    sampler = qmc.Sobol(SOBOL_ROWS, rng=np.random.default_rng(np.random.SeedSequence(seed).spawn(2)[0]))
    # The points lie on multiples of 2⁻³⁰, zero among them.
    return np.asarray(ndtri(sampler.random_base2((trials - 1).bit_length()).T + 2.0**-31), np.float32)


@lru_cache(maxsize=1)
def _usual_sobol() -> Singles:
    """The default seed's values are kept beside the compiled kernels, since scipy.stats takes a second to import."""
    folder = writable_folder()
    if folder is None:
        return _sobol(0, KEPT_TRIALS)
    path = folder / f"sobol-{SOBOL_ROWS}x{KEPT_TRIALS}-{scipy.__version__}-{np.__version__}.npy"
    with suppress(OSError, ValueError, EOFError):
        return np.asarray(np.load(path), np.float32)
    values, part = _sobol(0, KEPT_TRIALS), path.with_suffix(f".{os.getpid()}-{threading.get_ident()}.npy")
    with suppress(OSError):
        np.save(part, values)
        part.replace(path)
    return values
