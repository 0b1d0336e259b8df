"""The parts that several kinds of report have."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import shapely
from django.utils.translation import gettext as _
from PIL import Image

from errormaps.formats.spreadsheets import heading_of
from errormaps.formats.wording import figures
from errormaps.formats.wording.assumptions import assumptions, method_paragraphs
from errormaps.formats.wording.descriptions import (
    LETTERS,
    label_of,
    lettered,
    pair,
    settings_in_words,
)
from errormaps.formats.wording.districts import changes_table, layout_tables, share_fields
from errormaps.formats.wording.parts import Cell, FigureTable, Part, Sentence
from errormaps.formats.writers.maps.chart import draw_chart
from errormaps.formats.writers.maps.panel import Panel
from errormaps.formats.writers.maps.sheet import draw_sheet
from errormaps.formats.writers.reports.content import (
    HEIGHT_PT,
    SMALL_PT,
    WIDTH_PT,
    Block,
    Picture,
    Table,
    Text,
    heading,
    paragraphs,
)
from errormaps.formats.writers.reports.tables import printed_table
from locator import Scenario
from locator.inputs.parameters import PARAMETERS, SENSOR_FIELDS

Json = Mapping[str, Any]

PRINTED_STYLES = {"basis": "note", "caution": "note"}
PICTURE_DPI = 220
# Heights of a map's frame. Two further maps share a page.
MAIN_MAP_PT, LEAST_MAP_PT, FURTHER_MAP_PT = 420, 200, 230
LEAST_OVERVIEW_PT = 100
# A map's legend and credit, and a margin for Word's fonts, which may break lines elsewhere.
AROUND_MAP_PT, SPARE_PT = 90, 36


def printed(parts: Iterable[Part]) -> list[Block]:
    """What a page shows, as a document sets it."""
    blocks = list[Block]()
    for part in parts:
        if isinstance(part, Sentence):
            blocks.append(Text(part.text, PRINTED_STYLES.get(part.style, part.style)))
            continue
        if part.title:
            blocks.append(Text(part.title, "subheading"))
        if isinstance(part, FigureTable):
            blocks.append(printed_table(part))
        else:
            blocks += paragraphs([f"{part.figure} {part.words}"] if part.figure else [], "finding")
            blocks += paragraphs([pair(*fact) for fact in part.facts], "bullet")
    return blocks


def warning_list(messages: Sequence[str]) -> list[Block]:
    return [heading(_("Warnings")), *paragraphs(messages, "bullet")] if messages else []


def maps(title: str, panels: Sequence[Panel], height_pt: float = FURTHER_MAP_PT) -> list[Block]:
    return [heading(title), Picture(draw_sheet(panels, WIDTH_PT, height_pt, PICTURE_DPI), title)]


def chart(title: str, parts: Sequence[Part]) -> list[Block]:
    table = next(part for part in parts if isinstance(part, FigureTable))
    return [heading(title), Picture(chart_of(table), title)]


def chart_of(table: FigureTable, width_pt: float = WIDTH_PT, frame_pt: float = 190) -> Image.Image:
    """Its first column runs across, each other is a line, and its title names the y axis."""
    xs, *ys = zip(*([cell.value for cell in row if isinstance(cell, Cell)] for row in table.rows), strict=True)
    lines = {
        name: [(x, y) for x, y in zip(xs, line, strict=True) if y is not None]
        for name, line in zip(table.header[1:], ys, strict=True)
    }
    return draw_chart(lines, table.header[0], table.title, width_pt, PICTURE_DPI, frame_pt)


def with_map(first_page: Sequence[Block], title: str, panel: Panel, below: Sequence[Block] = ()) -> list[Block]:
    """The map takes what is left of the first page. Where it would be too small to read, it follows `below`."""

    def draw(frame_pt: float) -> Image.Image:
        return draw_sheet([panel], WIDTH_PT, frame_pt, PICTURE_DPI)

    caption, description = paragraphs([title] if title else [], "subheading"), title or panel.contours.label
    room_pt = HEIGHT_PT - SPARE_PT - sum(block.height_pt for block in (*first_page, *caption, *below))
    if room_pt - AROUND_MAP_PT < (LEAST_OVERVIEW_PT if panel.overview else LEAST_MAP_PT):
        return [*first_page, *below, *caption, Picture(draw(MAIN_MAP_PT), description)]
    picture = Picture(draw(frame_pt := min(room_pt - AROUND_MAP_PT, MAIN_MAP_PT)), description)
    if picture.height_pt > room_pt:
        picture = Picture(draw(frame_pt - (picture.height_pt - room_pt)), description)
    return [*first_page, *caption, picture, *below]


def signatures() -> Table:
    return Table([[_("Prepared by"), _("Checked by"), _("Approved by"), _("Date")], [""] * 4], [1] * 4, "LLLL", 20)


def district_list(title: str, districts: Sequence[Json]) -> list[Block]:
    """One layout's, at all its thresholds."""
    return [heading(title), *printed(layout_tables(districts))]


def district_changes(
    threshold_km: float, headings: Sequence[str], columns: Sequence[Sequence[Json]], totals: Sequence[Json]
) -> list[Block]:
    """A column is an API's `districts`, and its total is the region's `coverage` row."""
    return printed(changes_table(headings, columns, field, threshold_km, totals) for field in share_fields(*columns))


def grounds(
    scenarios: Sequence[Scenario],
    limits: Sequence[str] = (),
    rules: Mapping[str, tuple[str, str | None]] | None = None,
    *,
    signed: bool = False,
) -> list[Block]:
    """Assumptions, signatures unless it is `signed` earlier, method and settings. A study adds `limits` and `rules`."""
    columns = [dict(rules or {}) | settings_in_words(scenario) | dict(rules or {}) for scenario in scenarios]
    headings = list(LETTERS[: len(columns)])
    if all(column == columns[0] for column in columns):
        columns, headings = columns[:1], [_("All layouts") if len(columns) > 1 else _("Value")]
    rows = [
        [label, *(column[field][1] or figures.MISSING for column in columns)]
        for field, (label, _value) in columns[0].items()
        if any(column[field][1] for column in columns)
    ]
    shares = [1.4 if len(columns) > 2 else 1, *[1] * len(columns)]
    return [
        heading(_("Assumptions and limits")),
        *paragraphs([*lettered([assumptions(scenario) for scenario in scenarios]), *limits], "bullet"),
        *([] if signed else [signatures()]),
        heading(_("Method")),
        *paragraphs(list(dict.fromkeys(text for one in scenarios for text in method_paragraphs(one))), "body"),
        heading(_("Settings")),
        Table([[_("Setting"), *headings], *rows], shares, "L" * len(shares), 9 if len(columns) < 3 else SMALL_PT),
    ]


def station_list(title: str, scenario: Scenario, *, by_district: bool = False) -> list[Block]:
    """With a column for each value that any of them sets for itself."""
    stations = scenario.network.stations
    lats, lons = scenario.network.lats, scenario.network.lons
    columns = [
        ("#", 32, "R", [str(number) for number in range(1, len(stations) + 1)]),
        (_("Name"), 130, "L", [station.name for station in stations]),
        (_("Latitude (°)"), 70, "R", [f"{lat:.5f}".replace("-", "−") for lat in lats]),
        (_("Longitude (°)"), 75, "R", [f"{lon:.5f}".replace("-", "−") for lon in lons]),
    ]
    if by_district and (districts := scenario.region and scenario.region.districts):
        holds = np.array([shapely.intersects_xy(district.area.geometry, lons, lats) for district in districts]).T
        names = [districts[row.argmax()].name if row.any() else figures.MISSING for row in holds]
        columns.insert(2, (_("District"), 120, "L", names))
    if scenario.terrain:
        heights = [
            figures.MISSING if np.isnan(m) else f"{m:,.0f}" for m in scenario.terrain.known_heights_at(lats, lons)
        ]
        columns.append((heading_of(_("Ground height"), "m"), 60, "R", heights))
    own = [field for field in SENSOR_FIELDS if any(getattr(station, field) is not None for station in stations)]
    for field in own:
        values = (getattr(station, field) for station in stations)
        texts = [figures.MISSING if value is None else figures.exact(value) for value in values]
        columns.append((heading_of(label_of(field), PARAMETERS[field].unit), 60, "R", texts))
    header, shares, aligns, cells = zip(*columns, strict=True)
    size_pt = 6.5 if len(columns) > 8 else 9 if len(stations) < 40 and not own else SMALL_PT
    table = Table([header, *zip(*cells, strict=True)], shares, "".join(aligns), size_pt)
    note = _("Coordinates are WGS-84. A dash means that the station takes the layout's setting.")
    return [heading(title), table, Text(note if own else _("Coordinates are WGS-84."), "note")]
