"""Bytes to text: by the byte-order mark, as UTF-8, or in the code page that gives believable words."""

import codecs
import re
from typing import NamedTuple

from django.utils.translation import gettext as _

from .codepages import guess_code_page, is_gbk_by_chance_utf8
from .errors import ReadError, excerpt

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"\x84\x31\x95\x33", "gb18030"),
]
# Files labelled with the older standard routinely hold characters of the newer.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950", "shift_jis": "cp932", "utf-8-sig": "utf-8"}
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined"}
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


class Decoded(NamedTuple):
    """`doubtful`: letters outside ASCII may be wrong, because the code page is a guess or some bytes were bad."""

    text: str
    encoding: str
    doubtful: bool = False


def decode(data: bytes, encoding: str | None = None, *, declared: str | None = None) -> Decoded:
    """Decode in the user's `encoding`, or else detect one. What the file has `declared` is believed if it fits."""
    decoded = _as_told(data, encoding) if encoding else _detect(data, declared)
    text = decoded.text.lstrip("\ufeff").rstrip("\x00\x1a")
    start = text[:4096]
    if len(_CONTROL.findall(start)) > 2 + len(start) // 100:
        message = _(
            "This is not a kind of file that can be read. Use CSV or other text, xlsx, JSON, GeoJSON, KML, KMZ "
            "or a zipped shapefile."
        )
        raise ReadError("file", "unsupported_format", message)
    return decoded._replace(text=text)


def codec_name(encoding: str) -> str | None:
    """Python's name for a text encoding, or None if there is no such encoding."""
    try:
        name = codecs.lookup(encoding).name
        "a".encode(name)
    except (LookupError, ValueError):
        return None
    return None if name in _NOT_FOR_FILES else _SUPERSETS.get(name, name)


def _as_told(data: bytes, encoding: str) -> Decoded:
    name = codec_name(encoding)
    if name is None:
        message = _("“%(encoding)s” is not a known encoding. Try utf-8, gb18030, big5 or cp1252.")
        raise ReadError("encoding", "invalid", message % {"encoding": excerpt(encoding)})
    try:
        return Decoded(data.decode(name), name)
    except UnicodeError as error:
        message = _("The file is not valid %(encoding)s text. Set another encoding, or none to have it detected.")
        raise ReadError("encoding", "invalid", message % {"encoding": name}) from error


def _detect(data: bytes, declared: str | None) -> Decoded:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if not marked and is_gbk_by_chance_utf8(data):
        return Decoded(data.decode("gb18030"), "gb18030")
    for name in [marked] if marked else ["utf-8", codec_name(declared or "utf-8") or "utf-8"]:
        try:
            return Decoded(data.decode(name), name)
        except UnicodeError:
            continue
    text = data.decode(marked or "utf-8", "replace")
    bad = text.count("\ufffd")
    good = len(text) - len(text.encode("ascii", "ignore")) - bad
    if marked or good > 4 * bad:
        return Decoded(text, marked or "utf-8", doubtful=True)
    name, sure = guess_code_page(data)
    text = data.decode(name, "replace")
    return Decoded(text, name, doubtful=not sure or "\ufffd" in text)


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators put a zero in every other byte."""
    start = data[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
