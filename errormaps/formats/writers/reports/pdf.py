"""A report as PDF, with its fonts embedded.

Lines are broken by `content` and not by fpdf2, which knows no Chinese line breaks and takes many seconds over a long
table.
"""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from django.utils.translation import get_language
from fpdf import FPDF

from errormaps.formats.writers.evaluated import SOFTWARE
from errormaps.formats.writers.fonts import FONTS, drawable, shortened, subset
from errormaps.formats.writers.maps.canvas import INK, MUTED
from errormaps.formats.writers.reports.content import (
    ACCENT,
    AFTER_TABLE_PT,
    CELL_END_PT,
    CELL_SIDE_PT,
    FOOT_PT,
    HEAD_PT,
    HEADINGS,
    LEADING,
    RULE,
    SHADE,
    SIDE_PT,
    SMALL_PT,
    STYLES,
    WHOLE_TABLE_ROWS,
    WIDTH_PT,
    Block,
    Picture,
    Report,
    Table,
    Text,
)

MAIN_FONT, FALLBACK_FONT = FONTS


def write_pdf(report: Report, stream: IO[bytes]) -> None:
    with TemporaryDirectory() as folder:
        stream.write(_laid_out(report, _fonts_for(report, Path(folder))))


def _fonts_for(report: Report, folder: Path) -> dict[str, Path]:
    try:
        small = {family: folder / path.name for family, path in FONTS.items()}
        for family, path in small.items():
            path.write_bytes(subset(FONTS[family], repr(report)))
    except OSError:  # A report must open on a full disk too.
        return FONTS
    return small


def _laid_out(report: Report, fonts: dict[str, Path]) -> bytearray:
    pages = _Pages(report.title, fonts)
    for index, block in enumerate(report.blocks):
        pages.keep(_opening_pt(report.blocks[index : index + 3]), new_page=isinstance(block, Text) and block.new_page)
        match block:
            case Text():
                pages.paragraph(block)
            case Table():
                pages.listing(block)
            case Picture():
                pages.picture(block)
    return pages.output()


def _opening_pt(blocks: Sequence[Block]) -> float:
    """How much of these must fit for the first to start on this page."""
    match first := blocks[0]:
        case Text() if first.style in HEADINGS and len(blocks) > 1:
            return first.height_pt + _opening_pt(blocks[1:])
        case Text():
            return min(len(first.lines()), 3) * STYLES[first.style].size_pt * LEADING
        case Table():
            return sum(map(first.row_pt, range(len(first.rows) if len(first.rows) <= WHOLE_TABLE_ROWS else 6)))
        case Picture():
            return first.height_pt


class _Pages(FPDF):
    def __init__(self, title: str, fonts: dict[str, Path]) -> None:
        super().__init__(unit="pt", format="A4")
        self._running_title = title
        for family, path in fonts.items():
            self.add_font(family, fname=path)
        self.set_fallback_fonts([FALLBACK_FONT])
        # Otherwise "{nb}" in a name would turn into the number of pages.
        self.alias_nb_pages("")
        self.set_margins(SIDE_PT, HEAD_PT)
        self.set_auto_page_break(False)
        self.c_margin = 0
        self.set_title(title)
        self.set_creator(SOFTWARE)
        self.set_lang(get_language() or "en")
        self.add_page()

    def footer(self) -> None:
        top = self.h - FOOT_PT + 20
        self._rule(top - 4)
        self._put(SIDE_PT, top, WIDTH_PT, shortened(self._running_title, SMALL_PT, WIDTH_PT - 50), SMALL_PT, MUTED)
        self._put(SIDE_PT, top, WIDTH_PT, str(self.page_no()), SMALL_PT, MUTED, "R")

    def keep(self, height_pt: float, *, new_page: bool = False) -> bool:
        """Start a new page unless this much fits, and say whether it did."""
        turning = self.y > HEAD_PT and (new_page or height_pt > self.h - FOOT_PT - self.y)
        if turning:
            self.add_page()
        return turning

    def paragraph(self, block: Text) -> None:
        size_pt, colour, before_pt, after_pt, indent_pt = STYLES[block.style]
        self.y += before_pt
        if block.style == "heading":
            self.start_section(drawable(block.text))
        if block.style == "bullet":
            self.set_fill_color(ACCENT)
            self.rect(SIDE_PT + 2, self.y + size_pt * 0.62, 3, 3, "F")
        for line in block.lines():
            self.keep(size_pt * LEADING)
            if block.link:
                self.link(SIDE_PT, self.y, WIDTH_PT, size_pt * LEADING, block.link)
            self._put(SIDE_PT + indent_pt, self.y, WIDTH_PT - indent_pt, line, size_pt, colour)
            self.y += size_pt * LEADING
        self.y += after_pt

    def listing(self, table: Table) -> None:
        self._row(table, 0)
        for row in range(1, len(table.rows)):
            if self.keep(table.row_pt(row)):
                self._row(table, 0)
            self._row(table, row)
        self.y += AFTER_TABLE_PT

    def picture(self, block: Picture) -> None:
        self.image(block.image, SIDE_PT, self.y, WIDTH_PT, block.height_pt, alt_text=drawable(block.description))
        self.y += block.height_pt

    def _row(self, table: Table, row: int) -> None:
        size_pt, height_pt, x = table.size_of(row), table.row_pt(row), float(SIDE_PT + CELL_SIDE_PT)
        if not row:
            self.set_fill_color(SHADE)
            self.rect(SIDE_PT, self.y, WIDTH_PT, height_pt, "F")
        for lines, width, align in zip(table.lines(row), table.widths_pt, table.aligns, strict=True):
            for number, line in enumerate(lines):
                top = self.y + CELL_END_PT + number * LEADING * size_pt
                self._put(x, top, width - 2 * CELL_SIDE_PT, line, size_pt, INK if row else ACCENT, align)
            x += width
        self.y += height_pt
        self._rule(self.y)

    def _put(
        self, x: float, top: float, width: float, line: str, size_pt: float, colour: str, align: str = "L"
    ) -> None:
        if line:
            y = self.y
            self.set_font(MAIN_FONT, size=size_pt)
            self.set_text_color(colour)
            self.set_xy(x, top)
            self.cell(width, size_pt * LEADING, line, align=align)
            self.y = y

    def _rule(self, y: float) -> None:
        self.set_draw_color(RULE)
        self.set_line_width(0.4)
        self.line(SIDE_PT, y, SIDE_PT + WIDTH_PT, y)
