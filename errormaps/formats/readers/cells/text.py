"""The text of one cell: its number as people type it, its words, or a way of saying that it holds nothing."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from errormaps.formats.spreadsheets import GUARDED

_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?\d{1,3}(?:,\d{3})+\.\d+", re.ASCII)
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}(?: \d{3})+(?:,\d+)?", re.ASCII)
# Stands for a space inside an angle while a line is cut at its other spaces.
INNER_SPACE = "\u2423"
# Compatibility folding alone would turn º into a letter and leave the dashes and the ideographic stop.
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑﹣", "-")
    | dict.fromkeys("º˚⁰∘", "°")
    | dict.fromkeys("′’‘´`ʹʼ＇", "'")
    | dict.fromkeys("″”“〃〞ʺ＂", '"')
    | dict.fromkeys("。·", ".")
    | {INNER_SPACE: " "}
    | dict.fromkeys("\u200b\u200e\u200f\u202a\u202c\ufeff")
)
_NO_VALUE = frozenset(
    ["", "-", "--", "---", "/", "//", "\\", "\\n", "?", ".", "*", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none"]
) | {"nil", "missing", "unknown", "tbd", "无", "缺", "缺测", "缺失", "未知", "暂无", "待定"}
_FLAGS = dict.fromkeys(["1", "1.0", "true", "t", "yes", "y", "是"], True)
_FLAGS |= dict.fromkeys(["0", "0.0", "false", "f", "no", "n", "否"], False)
_CODE = re.compile(r"-?(?:9{3,}(?:\.[09]*)?|99\.9+0*|9999\d\d|327(?:00|44|66|67|68)(?:\.0*)?)")


def plain(cell: str) -> str:
    """The cell with full-width and typographic characters replaced by their ASCII twins."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.translate(_LOOK_ALIKES))
    return cell.strip()


def parse_number(cell: str) -> float | None:
    """The finite number in a cell, with a decimal point or a decimal comma; None if it holds anything else."""
    if len(cell) > 40:
        return None
    if not _NUMBER.fullmatch(cell):
        cell = plain(cell)
        if _SPACED.fullmatch(cell):
            cell = cell.replace(" ", "")
        cell = cell.replace(",", "" if _GROUPED.fullmatch(cell) else ".")
        if not _NUMBER.fullmatch(cell):
            return None
    return float(cell)


def parse_numbers(cells: Sequence[str]) -> NDArray[np.float64]:
    """NaN where a cell holds no finite number."""
    try:
        numbers = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        known = {cell: parse_number(cell.strip()) for cell in set(cells)}
        numbers = np.array([known[cell] for cell in cells], float)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def parse_flag(cell: str) -> bool | None:
    return _FLAGS.get(plain(cell).lower())


def is_blank(cell: str) -> bool:
    """Whether the cell is empty or says so in words."""
    return plain(cell).lower() in _NO_VALUE


def is_missing_code(cell: str) -> bool:
    """Whether the cell is a number such as -999 or 32766. Some are valid values too, so ask only of the invalid."""
    return _CODE.fullmatch(plain(cell).replace(",", ".")) is not None


@lru_cache(maxsize=4096)
def words(heading: str) -> str:
    """The heading in lower case without accents, as words set apart by single spaces."""
    text = plain(heading[:120]).replace("kA", " ka").replace("dB", " db")
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Za-z])(?=\d)|(?<=\d)(?=[A-Za-z])", " ", text).lower()
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
    text = re.sub(r"(?<=[a-z])(?=[一-鿿])|(?<=[一-鿿])(?=[a-zμ])", " ", unicodedata.normalize("NFC", text))
    # Two-character headings are often spaced out to fill the cell: 站 名.
    text = re.sub(r"(?<![一-鿿]{2})(?<=[一-鿿])\s+(?=[一-鿿])", "", text)
    return " ".join(re.findall(r"""[^\W_]+|[°'"]+""", text))


def unguarded(name: str) -> str:
    return name[1:] if name[:1] == "'" and name[1:2] in GUARDED else name
