"""An A4 document of headings, paragraphs, tables and pictures, measured in points.

Lines are broken here and not by fpdf2, which knows no Chinese line breaks and takes many seconds over a long table.
"""

from collections.abc import Sequence

from django.utils.translation import get_language
from fpdf import FPDF
from PIL import Image

from errormaps.formats.writers.evaluated import SOFTWARE
from errormaps.formats.writers.fonts import FONTS, drawable, shortened, wrapped
from errormaps.formats.writers.maps.canvas import INK, MUTED

ACCENT, RULE, SHADE = "#1c4f8f", "#c9d0da", "#edf2f8"
MARGIN_PT, FOOT_PT = 54, 58
BODY_PT, SMALL_PT, LEADING = 9.5, 8, 1.5
PADDING_PT = 5
PICTURE_DPI = 220
MAIN_FONT, FALLBACK_FONT = FONTS


class Document(FPDF):
    def __init__(self, title: str) -> None:
        super().__init__(unit="pt", format="A4")
        self._running_title = title
        for family, path in FONTS.items():
            self.add_font(family, fname=path)
        self.set_fallback_fonts([FALLBACK_FONT])
        # Otherwise "{nb}" in a name would turn into the number of pages.
        self.alias_nb_pages("")
        self.set_margins(MARGIN_PT, MARGIN_PT - 6)
        self.set_auto_page_break(False)
        self.c_margin = 0
        self.set_title(title)
        self.set_creator(SOFTWARE)
        self.set_lang(get_language() or "en")
        self.add_page()

    def footer(self) -> None:
        top = self.h - FOOT_PT + 20
        self._rule(top - 4)
        self._put(MARGIN_PT, top, self.epw, shortened(self._running_title, SMALL_PT, self.epw - 50), SMALL_PT, MUTED)
        self._put(MARGIN_PT, top, self.epw, str(self.page_no()), SMALL_PT, MUTED, "R")

    @property
    def room_pt(self) -> float:
        """What is left of the page."""
        return self.h - FOOT_PT - self.y

    def keep(self, height_pt: float) -> None:
        """Start a new page unless this much fits."""
        if height_pt > self.room_pt:
            self.add_page()

    def heading(self, text: str, *, keep_pt: float = 50) -> None:
        self.y += 10
        self.keep(keep_pt + 26)
        self.start_section(drawable(text))
        self.paragraph(text, 12.5, ACCENT, after_pt=3)

    def paragraph(
        self,
        text: str,
        size_pt: float = BODY_PT,
        colour: str = INK,
        *,
        after_pt: float = 5,
        indent_pt: float = 0,
        link: str = "",
    ) -> None:
        lines = wrapped(text, size_pt, self.epw - indent_pt)
        self.keep(min(len(lines), 3) * size_pt * LEADING)
        for line in lines:
            self.keep(size_pt * LEADING)
            if link:
                self.link(MARGIN_PT, self.y, self.epw, size_pt * LEADING, link)
            self._put(MARGIN_PT + indent_pt, self.y, self.epw - indent_pt, line, size_pt, colour)
            self.y += size_pt * LEADING
        self.y += after_pt

    def bullets(self, items: Sequence[str]) -> None:
        for item in items:
            self.keep(3 * BODY_PT * LEADING)
            self.set_fill_color(ACCENT)
            self.rect(MARGIN_PT + 2, self.y + BODY_PT * 0.62, 3, 3, "F")
            self.paragraph(item, after_pt=3, indent_pt=12)

    def listing(self, rows: Sequence[Sequence[str]], shares: Sequence[float], aligns: str, size_pt: float = 9) -> None:
        """A table whose first row is repeated on every page. `aligns` has an L or an R for each column."""
        widths = [self.epw * share / sum(shares) for share in shares]

        def draw(cells: Sequence[str], *, is_header: bool, more_pt: float = 0) -> None:
            size = SMALL_PT if is_header else size_pt
            columns = [wrapped(cell, size, width - 2 * PADDING_PT) for cell, width in zip(cells, widths, strict=True)]
            height = (max(map(len, columns)) * LEADING + 0.4) * size
            if height + more_pt > self.room_pt:
                self.add_page()
                if not is_header:
                    draw(rows[0], is_header=True)
            if is_header:
                self.set_fill_color(SHADE)
                self.rect(MARGIN_PT, self.y, self.epw, height, "F")
            x = MARGIN_PT + PADDING_PT
            for lines, width, align in zip(columns, widths, aligns, strict=True):
                for number, line in enumerate(lines):
                    top = self.y + (0.2 + number * LEADING) * size
                    self._put(x, top, width - 2 * PADDING_PT, line, size, ACCENT if is_header else INK, align)
                x += width  # type: ignore[assignment]
            self.y += height
            self._rule(self.y)

        draw(rows[0], is_header=True, more_pt=min(len(rows) - 1, 5) * 2 * size_pt)
        for row in rows[1:]:
            draw(row, is_header=False)
        self.y += 7

    def picture(self, heading: str, picture: Image.Image, caption: str = "") -> None:
        """As wide as the text, and on one page with its heading."""
        height = self.epw * picture.height / picture.width
        self.heading(heading, keep_pt=height + len(wrapped(caption, BODY_PT, self.epw)) * 20 * bool(caption))
        if caption:
            self.paragraph(caption)
        self.image(picture, MARGIN_PT, self.y, self.epw, height, alt_text=drawable(heading))
        self.y += height + 2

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
        self.line(MARGIN_PT, y, MARGIN_PT + self.epw, y)
