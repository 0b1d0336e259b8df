"""A report as a Word document to edit: named styles, real headings and tables, and pictures in line."""

import io
import re
from datetime import UTC, datetime
from typing import IO, Any
from xml.sax.saxutils import escape

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Pt, RGBColor

from errormaps.formats.wording.descriptions import in_chinese
from errormaps.formats.writers.evaluated import SOFTWARE
from errormaps.formats.writers.fonts import shortened, width_pt
from errormaps.formats.writers.reports import content
from errormaps.formats.writers.reports.content import Picture, Report, Style, Table, Text

# Word's own names where it has one, so that its navigation pane and table of contents work.
STYLE_NAMES = {
    "kind": "Subtitle",
    "title": "Title",
    "long title": "Long Title",
    "heading": "Heading 1",
    "subheading": "Heading 2",
    "finding": "Finding",
    "body": "Normal",
    "bullet": "List Bullet",
    "note": "Note",
    "link": "Link",
}
# Fonts are not embedded, so these are ones that every Chinese Windows and WPS has.
LATIN_FONT, CHINESE_FONT, CHINESE_HEADING_FONT = "Arial", "SimSun", "SimHei"
W = nsdecls("w")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:km|m|µs|kA|points|个百分点|[万亿]?元)(?![a-z]))")
_HEADINGS_UNIT = re.compile(r" (?=\([^()]+\)$)")


def write_docx(report: Report, stream: IO[bytes]) -> None:
    document = docx.Document()
    _set_up(document, report.title)
    for block in report.blocks:
        match block:
            case Text():
                _paragraph(document, block)
            case Table():
                _table(document, block)
            case Picture():
                _picture(document, block)
    document.save(stream)


def _plain(text: str) -> str:
    """Without what XML cannot hold, or what would turn the text around. A figure stays with its unit."""
    return _BEFORE_UNIT.sub("\u00a0", _CONTROLS.sub(" ", text))


def _set_up(document: Any, title: str) -> None:
    section, properties = document.sections[0], document.core_properties
    section.page_width, section.page_height = Pt(content.PAGE_WIDTH_PT), Pt(content.PAGE_HEIGHT_PT)
    section.left_margin = section.right_margin = Pt(content.SIDE_PT)
    section.top_margin, section.bottom_margin = Pt(content.HEAD_PT), Pt(content.FOOT_PT)
    section.footer_distance = Pt(26)
    properties.title, properties.author, properties.comments = _plain(title)[:255], "", SOFTWARE
    properties.created = properties.modified = datetime.now(UTC)
    properties.language = "zh-CN" if in_chinese() else "en-GB"
    for language in document.styles.element.xpath("//w:lang"):
        language.set(qn("w:val"), "en-GB")
        language.set(qn("w:eastAsia"), "zh-CN")
    # The template is from Word 2010, and would open in compatibility mode.
    for setting in document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")

    for key, name in STYLE_NAMES.items():
        is_heading = key in content.HEADINGS or key in ("kind", "title", "long title")
        _style(document, name, content.STYLES[key], is_heading=is_heading)
    _style(document, "Table Text", Style(9))
    _style(document, "Table Heading", Style(content.SMALL_PT, content.ACCENT), is_heading=True)
    _style(document, "After Table", Style(content.AFTER_TABLE_PT / content.LEADING))
    # An exact line height would cut a picture off.
    _style(document, "Picture", Style(1)).paragraph_format.line_spacing = 1
    document.styles.element.append(parse_xml(_table_style()))

    footer = section.footer.paragraphs[0]
    footer.style = _style(document, "Footer", Style(content.SMALL_PT, content.STYLES["note"].colour))
    footer.style.paragraph_format.tab_stops.add_tab_stop(Pt(content.WIDTH_PT), WD_TAB_ALIGNMENT.RIGHT)
    footer.add_run(shortened(title, content.SMALL_PT, content.WIDTH_PT - 50) + "\t")
    page_number = f'<w:fldSimple {W} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
    footer.part.element.find(qn("w:p")).append(parse_xml(page_number))


def _style(document: Any, name: str, look: Style, *, is_heading: bool = False) -> Any:
    styles = document.styles
    style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
    # The template's theme fonts would win over those named here.
    for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:contextualSpacing"):
        inherited.getparent().remove(inherited)
    style.font.name, style.font.size = LATIN_FONT, Pt(look.size_pt)
    style.font.color.rgb = RGBColor.from_string(look.colour[1:].upper())
    style.element.rPr.rFonts.set(qn("w:eastAsia"), CHINESE_HEADING_FONT if is_heading else CHINESE_FONT)
    shape = style.paragraph_format
    shape.space_before, shape.space_after = Pt(look.before_pt), Pt(look.after_pt)
    shape.line_spacing, shape.keep_with_next = Pt(look.size_pt * content.LEADING), is_heading
    return style


def _table_style() -> str:
    rule = f'w:val="single" w:sz="4" w:space="0" w:color="{content.RULE[1:]}"'
    sides = {"top": content.CELL_END_PT, "left": content.CELL_SIDE_PT}
    sides |= {"bottom": content.CELL_END_PT, "right": content.CELL_SIDE_PT}
    margins = "".join(f'<w:{side} w:w="{_twips(pt)}" w:type="dxa"/>' for side, pt in sides.items())
    return (
        f'<w:style {W} w:type="table" w:customStyle="1" w:styleId="Figures"><w:name w:val="Figures"/><w:tblPr>'
        f"<w:tblBorders><w:bottom {rule}/><w:insideH {rule}/></w:tblBorders><w:tblCellMar>{margins}</w:tblCellMar>"
        "</w:tblPr></w:style>"
    )


def _paragraph(document: Any, block: Text) -> None:
    paragraph = document.add_paragraph(_plain(block.text), STYLE_NAMES[block.style])
    if block.new_page:
        paragraph.paragraph_format.page_break_before = True
    if block.link:
        target = document.part.relate_to(block.link, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)
        link = parse_xml(f'<w:hyperlink {nsdecls("w", "r")} r:id="{target}"/>')
        element = _last_paragraph(document)
        link.extend(element.findall(qn("w:r")))
        element.append(link)


def _last_paragraph(document: Any) -> Any:
    """As XML, for what python-docx has no method."""
    return document.element.body.xpath("w:p[last()]")[0]


def _table(document: Any, table: Table) -> None:
    """Written as XML, since python-docx takes many seconds to fill two thousand rows."""
    widths = [_twips(pt) for pt in table.widths_pt]

    def cell(row: int, text: str, width: int, align: str) -> str:
        shade = "" if row else f'<w:shd w:val="clear" w:color="auto" w:fill="{content.SHADE[1:]}"/>'
        keep = "<w:keepNext/>" * (row + 1 < len(table.rows) <= content.WHOLE_TABLE_ROWS)
        size_pt, text = table.size_of(row), escape(_plain(text))
        if not row and width_pt(text, size_pt) > width / 20 - 2 * content.CELL_SIDE_PT:
            # Word would break a Chinese unit anywhere.
            text = _HEADINGS_UNIT.sub("</w:t><w:br/><w:t>", text)
        return (
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{shade}</w:tcPr><w:p><w:pPr>'
            f'<w:pStyle w:val="{"TableText" if row else "TableHeading"}"/>{keep}'
            f'<w:spacing w:line="{_twips(size_pt * content.LEADING)}" w:lineRule="exact"/>'
            f'<w:jc w:val="{"left" if align == "L" else "right"}"/></w:pPr>'
            f'<w:r><w:rPr><w:sz w:val="{round(2 * size_pt)}"/></w:rPr>'
            f'<w:t xml:space="preserve">{text}</w:t></w:r></w:p></w:tc>'
        )

    rows = (
        f"<w:tr><w:trPr><w:cantSplit/>{'' if row else '<w:tblHeader/>'}</w:trPr>"
        f"{''.join(cell(row, *column) for column in zip(cells, widths, table.aligns, strict=True))}</w:tr>"
        for row, cells in enumerate(table.rows)
    )
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    xml = (
        f'<w:tbl {W}><w:tblPr><w:tblStyle w:val="Figures"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/></w:tblPr><w:tblGrid>{columns}</w:tblGrid>{"".join(rows)}</w:tbl>'
    )
    document.add_paragraph(style="After Table")
    _last_paragraph(document).addprevious(parse_xml(xml))


def _picture(document: Any, block: Picture) -> None:
    data = io.BytesIO()
    block.image.save(data, "PNG", compress_level=4)
    document.add_paragraph(style="Picture").add_run().add_picture(data, width=Pt(content.WIDTH_PT))
    _last_paragraph(document).xpath(".//wp:docPr")[0].set("descr", _plain(block.description))


def _twips(pt: float) -> int:
    return round(20 * pt)
