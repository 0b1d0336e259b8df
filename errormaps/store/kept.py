"""Files that were slow to make, gzipped and in parts. They are a cache: any may be dropped at any time."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO

from errormaps.models import KeptFile, KeptPart

PART_BYTES = 2**19
# Anyone with a link can ask for any thresholds, so what is kept for them has to be bounded.
KEPT_FOR_A_JOB = 40
KEPT_BYTES = 2**30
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


def keep(key: str, job_id: str, file: Packed) -> None:
    """Call this in a transaction. The file goes when that job does."""
    parts = list(file.parts)
    fields = {"job_id": job_id, "size": file.size, "stored_bytes": sum(map(len, parts)), "part_count": len(parts)}
    if not KeptFile.objects.get_or_create(key=key, defaults=fields)[1]:
        return
    rows = (KeptPart(file_id=key, position=position, data=data) for position, data in enumerate(parts))
    KeptPart.objects.bulk_create(rows, batch_size=8)
    total, of_job, surplus = 0, 0, []
    for other, job, size in KeptFile.objects.order_by("-created").values_list("key", "job", "stored_bytes"):
        total, of_job = total + size, of_job + (job == job_id)
        if other != key and (total > KEPT_BYTES or (job == job_id and of_job > KEPT_FOR_A_JOB)):
            surplus.append(other)
    KeptFile.objects.filter(key__in=surplus).delete()


def find(key: str) -> Packed | None:
    """Its parts are read as they are used, and only once."""
    for size, count in KeptFile.objects.filter(key=key).values_list("size", "part_count"):
        parts = KeptPart.objects.filter(file=key).values_list("data", flat=True)
        return Packed(size, (bytes(parts.get(position=position)) for position in range(count)))
    return None
