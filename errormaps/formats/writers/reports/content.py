"""What a report is made of, and the A4 page on which both renderers set it. Lengths are in points.

The measures are here so that a report can give a map what is left of its page before either renderer runs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from PIL import Image

from errormaps.formats.writers.fonts import narrowest_pt, wrapped
from errormaps.formats.writers.maps.canvas import INK, MUTED

ACCENT, RULE, SHADE = "#1c4f8f", "#c9d0da", "#edf2f8"
PAGE_WIDTH_PT, PAGE_HEIGHT_PT = 595.28, 841.89
SIDE_PT, HEAD_PT, FOOT_PT = 54, 48, 58
WIDTH_PT, HEIGHT_PT = PAGE_WIDTH_PT - 2 * SIDE_PT, PAGE_HEIGHT_PT - HEAD_PT - FOOT_PT
LEADING, SMALL_PT = 1.5, 8
# A table's padding: beside a cell's text, above and below it, and after the table.
CELL_SIDE_PT, CELL_END_PT, AFTER_TABLE_PT = 5, 1.8, 7
# A longer word is somebody's name, and may be broken.
LONGEST_WORD_PT = 110


class Style(NamedTuple):
    size_pt: float
    colour: str = INK
    before_pt: float = 0
    after_pt: float = 0
    indent_pt: float = 0


STYLES = {
    "kind": Style(10, ACCENT),
    "title": Style(20, after_pt=2),
    "long title": Style(14, after_pt=2),
    "heading": Style(12.5, ACCENT, before_pt=10, after_pt=3),
    "subheading": Style(10, ACCENT, before_pt=3, after_pt=2),
    "finding": Style(10.5, after_pt=4),
    "body": Style(9.5, after_pt=5),
    "bullet": Style(9.5, after_pt=3, indent_pt=12),
    "note": Style(SMALL_PT, MUTED, after_pt=2),
    "link": Style(SMALL_PT, ACCENT),
}
HEADINGS = ("heading", "subheading")
# A table of no more rows than this is not split between pages.
WHOLE_TABLE_ROWS = 12


@dataclass(frozen=True)
class Text:
    """A paragraph in one of `STYLES`. A heading stays on the page of what follows it."""

    text: str
    style: str = "body"
    link: str = ""
    new_page: bool = False

    def lines(self) -> list[str]:
        style = STYLES[self.style]
        return wrapped(self.text, style.size_pt, WIDTH_PT - style.indent_pt)

    @property
    def height_pt(self) -> float:
        style = STYLES[self.style]
        return style.before_pt + len(self.lines()) * style.size_pt * LEADING + style.after_pt


@dataclass(frozen=True)
class Table:
    """The first row is the header, repeated on every page. `aligns` has an L or an R for each column."""

    rows: Sequence[Sequence[str]]
    shares: Sequence[float]
    aligns: str
    size_pt: float = 9

    @cached_property
    def widths_pt(self) -> list[float]:
        """By the shares, except that a column whose words would not fit takes room from those with some to spare."""
        wanted = np.array(self.shares) * WIDTH_PT / sum(self.shares)
        words = [[narrowest_pt(cell, self.size_of(row)) for cell in cells] for row, cells in enumerate(self.rows)]
        least = np.minimum(np.max(words, axis=0), LONGEST_WORD_PT) + 2 * CELL_SIDE_PT + 1
        spare, left = np.maximum(wanted - least, 0), WIDTH_PT - least.sum()
        widths = least + spare * left / spare.sum() if left > 0 else least * WIDTH_PT / least.sum()
        return list(map(float, widths))

    def size_of(self, row: int) -> float:
        return self.size_pt if row else min(self.size_pt, SMALL_PT)

    def lines(self, row: int) -> list[list[str]]:
        cells = zip(self.rows[row], self.widths_pt, strict=True)
        return [wrapped(cell, self.size_of(row), width - 2 * CELL_SIDE_PT) for cell, width in cells]

    def row_pt(self, row: int) -> float:
        return max(map(len, self.lines(row))) * LEADING * self.size_of(row) + 2 * CELL_END_PT

    @property
    def height_pt(self) -> float:
        return sum(map(self.row_pt, range(len(self.rows)))) + AFTER_TABLE_PT


@dataclass(frozen=True)
class Picture:
    """As wide as the text. `description` is for those who cannot see it."""

    image: Image.Image
    description: str

    @property
    def height_pt(self) -> float:
        return WIDTH_PT * self.image.height / self.image.width


Block = Text | Table | Picture


@dataclass(frozen=True)
class Report:
    title: str
    blocks: Sequence[Block]


def heading(text: str, *, new_page: bool = False) -> Text:
    return Text(text, "heading", new_page=new_page)


def paragraphs(texts: Sequence[str], style: str) -> list[Block]:
    return [Text(text, style) for text in texts]
