"""Rasters in the database: blocks of consecutive cells, each compressed by itself.

A block is little-endian float32, (layer, cell), with the layers in the order of `LAYERS`. The bytes are regrouped so
that each layer's first bytes come together, then its second, and so on, and the whole is a zlib stream. Neighbouring
cells share their high bytes, so the regrouped data has long runs.

Format 1 holds the first eight layers. Format 2 holds as many as it takes to reach the last that has a value. In both,
the layers left off have no values, so one job may have blocks of each.
"""

import zlib
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from errormaps.models import Block
from locator.inputs.layers import LAYERS

Values = NDArray[np.float32]

FORMAT = 2
BLOCK_CELLS = 8192
BLOCKS_A_QUERY = 32


def pack(job_id: str, first_cell: int, values: Values) -> list[Block]:
    blocks = []
    for offset in range(0, values.shape[1], BLOCK_CELLS):
        part = np.ascontiguousarray(values[:, offset : offset + BLOCK_CELLS], dtype="<f4")
        while len(part) > 1 and np.isnan(part[-1]).all():
            part = part[:-1]
        # Looking for runs alone is several times quicker than the usual search, and the low bytes are noise anyway.
        compressor = zlib.compressobj(1, strategy=zlib.Z_RLE)
        data = compressor.compress(part.view(np.uint8).reshape(*part.shape, 4).transpose(0, 2, 1).tobytes())
        place = {"job_id": job_id, "first_cell": first_cell + offset, "cell_count": part.shape[1]}
        blocks.append(Block(**place, format=FORMAT, data=data + compressor.flush()))
    return blocks


def unpack(block: Block, depth: int = len(LAYERS)) -> Values:
    """The first `depth` layers."""
    if block.format > FORMAT:
        raise ValueError(f"Raster format {block.format} was written by a later toaweb; upgrade this one.")
    grouped = np.frombuffer(
        zlib.decompressobj().decompress(block.data, 4 * depth * block.cell_count), np.uint8
    ).reshape(-1, 4, block.cell_count)
    values = np.full((depth, block.cell_count), np.nan, "<f4")
    values.view(np.uint8).reshape(depth, -1, 4)[: len(grouped)] = grouped.transpose(0, 2, 1)
    return values


def read_cell(job_id: str, cell: int) -> Values:
    """One value for each layer."""
    holding = Block.objects.filter(job_id=job_id, first_cell__lte=cell).latest("first_cell")
    return unpack(holding)[:, cell - holding.first_cell]


def read(job_id: str, cell_count: int, depth: int = len(LAYERS)) -> Iterator[Values]:
    """Every block in order, with only a few in memory at a time."""
    cell = 0
    while cell < cell_count:
        batch = Block.objects.filter(job_id=job_id, first_cell__gte=cell).order_by("first_cell")[:BLOCKS_A_QUERY]
        if not batch or batch[0].first_cell != cell:
            raise Block.DoesNotExist(f"Cell {cell} of {job_id} is not stored")
        for block in batch:
            if block.first_cell != cell:
                break
            yield unpack(block, depth)
            cell += block.cell_count
