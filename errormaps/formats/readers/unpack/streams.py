"""Uploads too large for memory: each file inside them as a stream, and its text in blocks of whole lines."""

import codecs
import gzip
import io
import struct
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple, cast

import numpy as np
from django.conf import settings
from django.utils.translation import gettext as _

from ..diagnostics import Diagnostics, ReadError
from .archives import (
    DAMAGE,
    MAX_MEMBERS,
    check_ordinary,
    check_unpacked,
    damaged,
    is_hidden,
    member_names,
    too_many_members,
)
from .encodings import decode

BLOCK_BYTES = 2**19
MAX_DEPTH = 3
# An upload may unpack to this many times the limit on its own size.
UNPACKED_FACTOR = 4
# A zip archive with one of these is a single document: a workbook, a shapefile or a KMZ.
_DOCUMENT_PARTS = (".shp", ".kml", "[content_types].xml", "mimetype")
ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")

Wanted = Callable[[str], bool]


class Lines(NamedTuple):
    """`first` is the number of the first line, from 1."""

    first: int
    lines: list[str]


def streams(files: Sequence[tuple[Path, str]], wanted: Wanted | None = None) -> Iterator[tuple[str, IO[bytes]]]:
    """The name and content of every file, through gzip and zip. Read each inside `whole`, before taking the next.

    Given a test of names, only the members that pass it come, and an archive inside an archive comes whole.
    """
    left = MAX_MEMBERS
    for path, name in files:
        with path.open("rb") as file, whole():
            for found in _unpacked(name, file, MAX_DEPTH, wanted):
                if (left := left - 1) < 0:
                    raise too_many_members()
                yield found


@contextmanager
def whole() -> Iterator[None]:
    """Damage to an archive shows only as it is read."""
    try:
        yield
    except (*DAMAGE, NotImplementedError) as error:
        raise damaged() from error


def _unpacked(name: str, stream: IO[bytes], depth: int, wanted: Wanted | None) -> Iterator[tuple[str, IO[bytes]]]:
    start = stream.read(4)
    stream.seek(0)
    if depth and start.startswith(b"\x1f\x8b"):
        yield from _unpacked(name, cast("IO[bytes]", gzip.GzipFile(fileobj=stream, mode="rb")), depth - 1, wanted)
        return
    if depth and start in ZIP_STARTS and not (wanted and depth < MAX_DEPTH):
        if depth < MAX_DEPTH:
            # Listing an archive takes seeks, and each would unpack the outer one again.
            stream = io.BytesIO(read_small(stream))
        archive = _open_zip(stream)
        members = [member for member in archive.infolist() if not member.is_dir()]
        if wanted or not any(member.filename.lower().endswith(_DOCUMENT_PARTS) for member in members):
            check_unpacked_upload(sum(member.file_size for member in members))
            for inner, member in zip(member_names(members), members, strict=True):
                if not is_hidden(inner) and (wanted is None or wanted(inner)):
                    check_ordinary(member)
                    with archive.open(member) as content:
                        yield from _unpacked(inner, content, depth - 1, wanted)
            return
        stream.seek(0)
    yield name, stream


def _open_zip(stream: IO[bytes]) -> zipfile.ZipFile:
    """The size of the list of files is checked first, since zipfile reads all of it into memory."""
    stream.seek(max(stream.seek(0, io.SEEK_END) - 2**16 - 22, 0))
    tail = stream.read()
    for mark, layout in ((b"PK\x05\x06", "<12xI"), (b"PK\x06\x06", "<40xQ")):
        at = tail.rfind(mark)
        if at >= 0 and 1000 * MAX_MEMBERS < struct.unpack_from(layout, tail, at)[0] != 2**32 - 1:
            raise too_many_members()
    return zipfile.ZipFile(stream)


def read_small(stream: IO[bytes]) -> bytes:
    """All of a file whose format cannot be read in parts."""
    data = stream.read(settings.TOAWEB_MAX_BODY_BYTES + 1)
    if len(data) > settings.TOAWEB_MAX_BODY_BYTES:
        message = _("A file of this kind can be read only up to %(limit)s MB. Save it as CSV, which may be far larger.")
        raise ReadError("file", "too_large", message % {"limit": f"{settings.TOAWEB_MAX_BODY_BYTES / 2**20:.4g}"})
    return data


def line_counts(files: Sequence[tuple[Path, str]]) -> Iterator[tuple[int, int]]:
    """The files begun and the lines that are not empty so far, many times faster than they can be parsed."""
    lines = size_bytes = 0
    for count, (_name, stream) in enumerate(streams(files), 1):
        with whole():
            while block := stream.read(BLOCK_BYTES):
                check_unpacked_upload(size_bytes := size_bytes + len(block))
                codes = np.frombuffer(block.replace(b"\0", b""), np.uint8)
                ends = (codes == 10) | (codes == 13)
                lines += int(np.count_nonzero(ends[1:] > ends[:-1]))
                yield count, lines


def check_unpacked_upload(size_bytes: int) -> None:
    check_unpacked(size_bytes, UNPACKED_FACTOR * settings.TOAWEB_MAX_UPLOAD_BYTES)


def line_blocks(stream: IO[bytes], encoding: str | None, diagnostics: Diagnostics) -> Iterator[Lines]:
    """Unless it is given, the encoding is told from the first block that is not plain ASCII."""
    decoder, newlines = None, io.IncrementalNewlineDecoder(None, translate=True)
    first, rest = 1, ""
    while True:
        with whole():
            block = stream.read(BLOCK_BYTES)
        if decoder is None and block and (first == 1 or not block.isascii()):
            cut = len(block) == BLOCK_BYTES and b"\0" not in block
            found = decode(block[: max(block.rfind(b"\n"), block.rfind(b"\r")) + 1 or None] if cut else block, encoding)
            diagnostics.reading.encoding = found.encoding
            if encoding or b"\0" in block or not block.isascii():
                decoder = codecs.getincrementaldecoder(found.encoding)("replace")
        try:
            text = decoder.decode(block, final=not block) if decoder else block.decode("ascii")
        except UnicodeError as error:
            raise damaged() from error
        # Files that were joined end to end keep their byte-order marks.
        text = text.replace("\ufeff", "").replace("\0", "").replace("\x1a", "")
        lines = (rest + newlines.decode(text, final=not block)).split("\n")
        rest = lines.pop() if block else ""
        if len(rest) > BLOCK_BYTES / 4:
            raise ReadError("file", "unsupported_format", _("The file has no line ends, so it is not a table."))
        if len(block) < BLOCK_BYTES and rest:
            lines, rest = [*lines, rest], ""
        if lines:
            yield Lines(first, lines)
        first += len(lines)
        if not block:
            return
