"""Giving every cell without a height that of the nearest cell with one."""

import math
from itertools import product

import numpy as np
import scipy
from numpy.typing import NDArray

PIECE_CELLS = 512
# Farther than this many cells from any height, a void is a gap in the terrain.
REACH_CELLS = 24
MOST_GAP_CELLS = 10**6
# Files leave out the sea. A gap whose shore is no higher than this is taken for it.
SHORE_M = 20


def fill_voids(heights: NDArray[np.float32]) -> NDArray[np.bool_] | None:
    """Fills in place, in pieces that bound the memory. Returns the gaps on a coarser grid, if there are any."""
    rows, columns = heights.shape
    known = ~np.isnan(heights)
    for top, left in product(range(0, rows, PIECE_CELLS), range(0, columns, PIECE_CELLS)):
        if known[top : top + PIECE_CELLS, left : left + PIECE_CELLS].all():
            continue
        starts = max(top - REACH_CELLS, 0), max(left - REACH_CELLS, 0)
        around = np.s_[starts[0] : top + PIECE_CELLS + REACH_CELLS, starts[1] : left + PIECE_CELLS + REACH_CELLS]
        if known[around].any():
            distance, nearest = scipy.ndimage.distance_transform_edt(~known[around], return_indices=True)
            filled = np.where(distance <= REACH_CELLS, heights[around][tuple(nearest)], np.nan)
            piece = heights[top : top + PIECE_CELLS, left : left + PIECE_CELLS]
            piece[:] = filled[top - starts[0] :, left - starts[1] :][:PIECE_CELLS, :PIECE_CELLS]
    if not np.isnan(heights.max()):
        return None
    stride = min(math.ceil(math.sqrt(heights.size / MOST_GAP_CELLS)), REACH_CELLS // 2)
    coarse = heights[::stride, ::stride]
    gaps = np.isnan(coarse)
    coarse = coarse[tuple(scipy.ndimage.distance_transform_edt(gaps, return_distances=False, return_indices=True))]
    sea = gaps & (coarse <= SHORE_M)
    coarse[sea] = 0
    for row in range(rows):
        np.copyto(heights[row], np.repeat(coarse[row // stride], stride)[:columns], where=np.isnan(heights[row]))
    return np.asarray(gaps & ~sea) if (gaps & ~sea).any() else None
