"""What the kernels take from numba beyond its stable interface. If one fails, see the cap in pyproject.toml."""

import numba
import numpy as np
import pytest

from locator.kernels import cache
from locator.kernels.bound import sweep_bound
from locator.kernels.jit import inner


def test_kernels_are_compiled_without_reference_counting():
    @inner
    def allocates():
        return np.zeros(3).sum()

    with pytest.raises(numba.NumbaError, match="NRT"):
        numba.njit(lambda: allocates())()


def test_entries_are_cached_in_our_folder_and_other_libraries_keep_their_locators():
    assert sweep_bound.stats.cache_path == str(cache.writable_folder())
    assert "locator" not in numba.config.CACHE_LOCATOR_CLASSES
