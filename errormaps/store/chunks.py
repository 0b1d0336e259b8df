"""An upload's arrays in the database: runs of consecutive values, each compressed by itself.

Format 1 is the values in C order and in the type that the upload's row names. Their bytes are regrouped so that all
first bytes come together, then all second bytes, and so on, and the whole is a zlib stream.
"""

import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import timedelta
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from errormaps.models import Chunk, Upload
from errormaps.store import disk
from errormaps.store.database import OUTAGES, writing

Arrays = Mapping[str, NDArray[Any]]

FORMAT = 1
CHUNK_BYTES = 2**19
CHUNKS_A_QUERY = 4
# One chunk in so many is packed beforehand, to learn how much room the whole needs.
SAMPLED = 16
# An upload that is still hidden after this long was cut off.
LONGEST_WRITE = timedelta(hours=1)


def write(upload: Upload, arrays: Arrays) -> None:
    """Store a new upload. Many short transactions hold up no other writer, and it stays hidden until the last."""
    upload.arrays = _layout(arrays)
    upload.deleted = True
    sample = [len(chunk.data) for chunk in _packed(upload.id, arrays, SAMPLED)]
    whole_bytes = sum(array.nbytes for array in arrays.values())
    disk.require_space(min(SAMPLED * sum(sample), whole_bytes))
    with writing():
        upload.save(force_insert=True)
    try:
        chunks = _packed(upload.id, arrays)
        while batch := list(islice(chunks, CHUNKS_A_QUERY)):
            size = sum(len(chunk.data) for chunk in batch)
            disk.require_space(2 * size)  # It passes through the database's log.
            upload.stored_bytes += size
            with writing():
                Chunk.objects.bulk_create(batch)
        upload.deleted = False
        with writing():
            upload.save(update_fields=["deleted", "stored_bytes"])
    except Exception as error:
        disk.is_cause_of(error)
        with suppress(*OUTAGES):  # The next start will.
            delete_unused(pk=upload.id)
        raise


def write_once(upload: Upload, arrays: Arrays) -> None:
    """Store a small one in the caller's transaction, unless its id is there. Until that ends, nobody can delete it."""
    fields = {"kind": upload.kind, "deleted": upload.deleted, "summary": upload.summary, "arrays": _layout(arrays)}
    if Upload.objects.select_for_update().only("pk").get_or_create(id=upload.id, defaults=fields)[1]:
        Chunk.objects.bulk_create(_packed(upload.id, arrays))


def _layout(arrays: Arrays) -> dict[str, Any]:
    return {name: {"dtype": array.dtype.str, "shape": array.shape} for name, array in arrays.items()}


def delete_unused(**which: Any) -> None:
    """Delete hidden uploads that no job uses: those whose writing failed or was cut off. It works on a full disk."""
    for id in list(Upload.objects.filter(deleted=True, uses=None, **which).values_list("pk", flat=True)):
        disk.release_reserve()
        disk.checkpoint()
        with writing():
            Upload.objects.filter(pk=id, uses=None).only("pk").delete()
        disk.shrink()


def _packed(upload_id: str, arrays: Arrays, every: int = 1) -> Iterator[Chunk]:
    for name, array in arrays.items():
        step = CHUNK_BYTES // array.itemsize
        for first in range(array.size // step % every // 2 * step, array.size, every * step):
            grouped = array.flat[first : first + step].view(np.uint8).reshape(-1, array.itemsize).T
            compressor = zlib.compressobj(1, strategy=zlib.Z_RLE)
            data = compressor.compress(grouped.tobytes()) + compressor.flush()
            yield Chunk(upload_id=upload_id, array=name, first_value=first, format=FORMAT, data=data)


def read(upload: Upload, names: Iterable[str] = ()) -> Arrays:
    """The arrays of those names, or all."""
    return {name: _read_array(upload.id, name, **upload.arrays[name]) for name in names or upload.arrays}


def _read_array(upload_id: str, name: str, dtype: str, shape: list[int]) -> NDArray[Any]:
    array = np.empty(shape, dtype)
    by_value, done = array.reshape(-1).view(np.uint8).reshape(-1, array.itemsize), 0
    stored = Chunk.objects.filter(upload_id=upload_id, array=name).order_by("first_value")
    while done < array.size:
        batch = list(stored.filter(first_value__gte=done)[:CHUNKS_A_QUERY])
        if not batch:
            raise Chunk.DoesNotExist(f"Value {done} of {name} in {upload_id} is not stored")
        for chunk in batch:
            if chunk.format != FORMAT:
                raise ValueError(f"Chunk format {chunk.format} was written by a later toaweb; upgrade this one.")
            values = np.frombuffer(zlib.decompress(chunk.data), np.uint8).reshape(array.itemsize, -1).T
            by_value[chunk.first_value : chunk.first_value + len(values)] = values
            done += len(values)
    return array
