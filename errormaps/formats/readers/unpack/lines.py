"""Text too large for memory, in blocks of whole lines."""

import codecs
import io
from collections.abc import Iterator
from typing import IO, NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from ..diagnostics import Diagnostics, ReadError
from . import archives
from .encodings import decode


class Lines(NamedTuple):
    """`first` is the number of the first line, from 1."""

    first: int
    lines: list[str]


def line_counts(upload: archives.LargeUpload) -> Iterator[tuple[int, int]]:
    """The files begun and the lines that are not empty so far, many times faster than they can be parsed."""
    lines = 0
    for count, (_name, stream) in enumerate(upload, 1):
        for block in upload.blocks(stream):
            codes = np.frombuffer(block.replace(b"\0", b""), np.uint8)
            ends = (codes == 10) | (codes == 13)
            lines += int(np.count_nonzero(ends[1:] > ends[:-1]))
            yield count, lines


def line_blocks(stream: IO[bytes], encoding: str | None, diagnostics: Diagnostics) -> Iterator[Lines]:
    """Unless it is given, the encoding is told from the first block that is not plain ASCII."""
    decoder, newlines = None, io.IncrementalNewlineDecoder(None, translate=True)
    first, rest = 1, ""
    while True:
        block = archives.read_block(stream)
        if decoder is None and block and (first == 1 or not block.isascii()):
            cut = len(block) == archives.BLOCK_BYTES and b"\0" not in block
            found = decode(block[: max(block.rfind(b"\n"), block.rfind(b"\r")) + 1 or None] if cut else block, encoding)
            diagnostics.reading.encoding = found.encoding
            if encoding or b"\0" in block or not block.isascii():
                decoder = codecs.getincrementaldecoder(found.encoding)("replace")
        with archives.reporting_damage():
            text = decoder.decode(block, final=not block) if decoder else block.decode("ascii")
        # Files that were joined end to end keep their byte-order marks.
        text = text.replace("\ufeff", "").replace("\0", "").replace("\x1a", "")
        lines = (rest + newlines.decode(text, final=not block)).split("\n")
        rest = lines.pop() if block else ""
        if len(rest) > archives.BLOCK_BYTES / 4:
            raise ReadError("file", "unsupported_format", _("The file has no line ends, so it is not a table."))
        if len(block) < archives.BLOCK_BYTES and rest:
            lines, rest = [*lines, rest], ""
        if lines:
            yield Lines(first, lines)
        first += len(lines)
        if not block:
            return
