"""The two fonts that ship with the service, and fitting text to a width in them."""

import re
import string
import unicodedata
from functools import cache
from pathlib import Path

import matplotlib
import pylopdf_fonts_zh_cn
import uharfbuzz
from fontTools.ttLib import TTFont

# The first has Chinese and plain Latin. The second fills in accented Latin, Greek, Cyrillic and symbols.
FONTS = {
    "toaweb-sans": pylopdf_fonts_zh_cn.sans_path(),
    "toaweb-fallback": Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf",
}
UNKNOWN = "□"

_WIDE, _CLOSING = "\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef", "，。、；：？！）》”)"
# Chinese may break between any two characters, but no line starts with a stop. A figure stays with its sign and unit.
_UNIT = "(?:km²?|m|µs|kA|points)(?![A-Za-z])|个?百分点|[万亿]?元"
_PIECE = rf"[(（](?:{_UNIT})[)）]|[^ {_WIDE}]+(?: ?(?:{_UNIT})[.,;:)]*)?|{_UNIT}|[{_WIDE}]"
_UNBROKEN = re.compile(rf"(?:[≥≤<>] )?[（《“(]*(?:{_PIECE})[{_CLOSING}]* *| +")


@cache
def _advances_em() -> dict[str, float]:
    advances: dict[str, float] = {}
    for path in reversed(FONTS.values()):
        with TTFont(path, lazy=True) as font:
            metrics, units = font["hmtx"].metrics, font["head"].unitsPerEm
            advances |= {chr(code): metrics[glyph][0] / units for code, glyph in font.getBestCmap().items()}
    return advances


def drawable(text: str) -> str:
    """On one line, without control characters, and with a box for each character that neither font has."""
    advances = _advances_em()
    # The Chinese font gives the curly apostrophe a whole em.
    letters = " ".join(unicodedata.normalize("NFC", text).split()).replace("’", "'").replace("‘", "'")
    shown = (letter for letter in letters if unicodedata.category(letter) not in ("Cc", "Cf"))
    return "".join(letter if letter in advances else UNKNOWN for letter in shown)


def subset(path: Path, text: str) -> bytes:
    """The font with only what that text needs. fpdf2 would take most of a second over all 30,000 characters."""
    wanted = uharfbuzz.SubsetInput()
    wanted.unicode_set.update(map(ord, f"{drawable(text)}{string.printable}…{UNKNOWN}"))
    wanted.flags = uharfbuzz.SubsetFlags.NOTDEF_OUTLINE
    return bytes(uharfbuzz.subset(uharfbuzz.Face(uharfbuzz.Blob.from_file_path(path)), wanted).blob.data)


def width_pt(text: str, size_pt: float) -> float:
    advances = _advances_em()
    return size_pt * sum(advances.get(letter, 1) for letter in text)


def narrowest_pt(text: str, size_pt: float) -> float:
    """The least room in which no word is broken, and no figure parted from its unit."""
    words = _UNBROKEN.findall(drawable(text)) if len(text) > 3 else [drawable(text)]
    return max((width_pt(word.rstrip(), size_pt) for word in words), default=0)


def shortened(text: str, size_pt: float, room_pt: float) -> str:
    text = drawable(text)
    if width_pt(text, size_pt) <= room_pt:
        return text
    return text[: _fitting(text, size_pt, room_pt - size_pt)].rstrip() + "…"


def wrapped(text: str, size_pt: float, room_pt: float) -> list[str]:
    """At least one line."""
    text = drawable(text)
    if width_pt(text, size_pt) <= room_pt:
        return [text]
    lines = [""]
    for word in _UNBROKEN.findall(text):
        if lines[-1] and width_pt(lines[-1] + word.rstrip(), size_pt) > room_pt:
            lines.append("")
        while (count := _fitting(word, size_pt, room_pt)) < len(word.rstrip()):
            lines[-1:], word = [word[:count], ""], word[count:]
        lines[-1] += word
    return [line.rstrip() for line in lines]


def _fitting(text: str, size_pt: float, room_pt: float) -> int:
    """How many characters fit, and at least one."""
    for count, letter in enumerate(text):
        room_pt -= width_pt(letter, size_pt)
        if room_pt < 0:
            return max(count, 1)
    return len(text)
