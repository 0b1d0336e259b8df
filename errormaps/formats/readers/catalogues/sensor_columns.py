"""The sensors that reported each stroke: a list of their names, their number, or ADTD's 二站, 三站 and 四站."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from locator.inputs.catalogue import sensor_key

from ..cells.text import is_blank, parse_number, plain
from ..diagnostics import excerpt
from ..tables import printable

# With more, only the number of each stroke's sensors is kept. A stroke takes a bit for each.
MOST_NAMES = 512
# ADTD says 四站 for four stations or more.
LEAST_CAP = 4
_NUMERALS = dict(zip("二两兩双三四五六七八九", [2, 2, 2, 2, 3, 4, 5, 6, 7, 8, 9], strict=True))
_IN_WORDS = re.compile(rf"([{''.join(_NUMERALS)}2-9])站")
_MARKS = ",;|/+、，；"
_END, _NOBODY, _SURPLUS = -1, -2, MOST_NAMES


def counts_in_words(cells: Sequence[str]) -> bool:
    return sum(map(bool, map(_IN_WORDS.search, cells))) > len(cells) / 2


def are_lists(cells: Sequence[str]) -> bool:
    """Whether the cells name sensors. One number alone is a count, since no sensor locates a stroke by itself."""
    several = [cell for cell in cells if re.search(rf"[^\s,.][{_MARKS}\s]+[^\s0]|[{_MARKS}\s]0\d*[1-9]", cell)]
    return len(several) > len(cells) / 2


def read_counts(cells: Sequence[str]) -> NDArray[np.uint8]:
    known = {cell: _count_in(cell.strip()) for cell in set(cells)}
    return np.fromiter(map(known.__getitem__, cells), np.uint8, len(cells))


def _count_in(cell: str) -> int:
    if match := _IN_WORDS.search(cell):
        return _NUMERALS.get(match[1]) or int(match[1])
    number = parse_number(cell) or 0
    return int(number) if number % 1 == 0 and 0 < number < 256 else 0


class SensorNames(dict[str, int]):
    """The bit of each spelling of a sensor's name, over all the files of a catalogue."""

    def __init__(self) -> None:
        super().__init__({"\0": _END})
        self.names: list[str] = []
        self.too_many = False
        self._bits: dict[str, int] = {}

    def __missing__(self, spelling: str) -> int:
        name = excerpt(printable(plain(spelling).strip("[](){}'\" ")), 200)
        key = sensor_key(name)
        if is_blank(name):
            return self.setdefault(spelling, _NOBODY)
        if key not in self._bits:
            if len(self.names) == MOST_NAMES:
                self.too_many = True
                return _SURPLUS
            self._bits[key] = len(self.names)
            self.names.append(key if key.isdigit() else name)
        return self.setdefault(spelling, self._bits[key])

    def read(self, cells: Sequence[str]) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
        """How many sensors each cell names, and their bits."""
        distinct = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
        text = "\0".join(distinct)
        # Names may hold spaces, or a slash, where something else sets them apart.
        marks = next((marks for marks in (",;|、，；", "/+") if any(mark in text for mark in marks)), " \t")
        for mark in marks:
            text = text.replace(mark, ",")
        words = text.replace("\0", ",\0,").split(",")
        bits = np.fromiter(map(self.__getitem__, words), np.int16, len(words))
        rows = np.cumsum(bits == _END)
        reported, known = np.zeros((len(distinct), len(self.names)), bool), (bits >= 0) & (bits != _SURPLUS)
        reported[rows[known], bits[known]] = True
        counts = reported.sum(axis=1) + np.bincount(rows[bits == _SURPLUS], minlength=len(distinct))
        places = np.fromiter(map(distinct.__getitem__, cells), np.intp, len(cells))
        return counts.clip(0, 255).astype(np.uint8)[places], np.packbits(reported, axis=1)[places]
