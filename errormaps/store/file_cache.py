"""Files that were slow to make, gzipped and in parts. They are a cache: any may be dropped at any time."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO

from errormaps.models import CachedFile, CachedPart

PART_BYTES = 2**19
# Anyone with a link can ask for any thresholds, so what is cached for them has to be bounded.
MOST_FILES_A_JOB = 40
MOST_BYTES = 2**30
GZIP = 16 + zlib.MAX_WBITS


@dataclass(frozen=True)
class Packed:
    size: int  # unpacked
    parts: Iterable[bytes]  # of one gzip stream

    def unpacked(self) -> Iterator[bytes]:
        unpacker = zlib.decompressobj(GZIP)
        return (unpacker.decompress(part) for part in self.parts)


def pack(stream: IO[bytes]) -> Packed:
    # The lowest level takes a fifth of the time of the default, for a fifth more bytes.
    packer, parts = zlib.compressobj(1, wbits=GZIP), []
    stream.seek(0)
    while data := stream.read(PART_BYTES):
        parts.append(packer.compress(data))
    return Packed(stream.tell(), [*parts, packer.flush()])


def store(key: str, job_id: str, file: Packed) -> None:
    """Call this in a transaction. The file goes when that job does."""
    parts = list(file.parts)
    fields = {"job_id": job_id, "size": file.size, "stored_bytes": sum(map(len, parts)), "part_count": len(parts)}
    if not CachedFile.objects.get_or_create(key=key, defaults=fields)[1]:
        return
    rows = (CachedPart(file_id=key, position=position, data=data) for position, data in enumerate(parts))
    CachedPart.objects.bulk_create(rows, batch_size=8)
    total, of_job, surplus = 0, 0, []
    for other, job, size in CachedFile.objects.order_by("-created").values_list("key", "job", "stored_bytes"):
        total, of_job = total + size, of_job + (job == job_id)
        if other != key and (total > MOST_BYTES or (job == job_id and of_job > MOST_FILES_A_JOB)):
            surplus.append(other)
    CachedFile.objects.filter(key__in=surplus).delete()


def find(key: str) -> Packed | None:
    """Its parts are read as they are used, and only once."""
    for size, count in CachedFile.objects.filter(key=key).values_list("size", "part_count"):
        parts = CachedPart.objects.filter(file=key).values_list("data", flat=True)
        return Packed(size, (bytes(parts.get(position=position)) for position in range(count)))
    return None
