"""Finding the header among titles and notes, and the coordinate columns from what it says."""

import re
from collections.abc import Iterator, Sequence

from ..cells.angles import hemisphere, parse_angle, split_pair
from ..cells.text import is_blank, parse_number, words
from ..cells.vocabulary import (
    WEAK,
    angle_part,
    is_axis,
    may_hold_pair,
    meaning,
    named_axes,
    pair_order,
    says_decimal,
    says_sexagesimal,
)
from ..coordinates.datums import SHIFTED
from ..coordinates.layout import Layout, Source, add_hemispheres, hemisphere_axis
from ..tables import Row, Table, spread_sample, usual_width

_ROWS_SEARCHED = 300
_CELLS_SEARCHED = 20_000
_MAX_BLOCKS = 8
_UNIT = re.compile(r"(?:deg\w*|°|度|dd|dms|decimal|度分秒?)(?: .*)?")
_OTHER_UNIT = re.compile(r"k?m|[nuμm]s|ka|dbm|米|公里|千米|[纳微]秒|千安")


def candidate_headers(table: Table) -> Iterator[tuple[list[str], int | None, list[Row]]]:
    """The headings, row number and following rows of each row that names a coordinate."""
    if table.headings is not None:
        yield table.headings, None, table.rows
        return
    budget = _CELLS_SEARCHED
    for index, row in enumerate(table.rows[:_ROWS_SEARCHED]):
        texts = [cell for cell in row.cells if not parse_angle(cell) and not split_pair(cell)]
        values = len(row.cells) - len(texts)
        budget -= len(row.cells) + 200 * (values > 1)
        if budget < 0:
            return
        # Beside numbers, it takes both names to make a header: a station may be called Long Point.
        axes = {found.role for found in map(meaning, texts) if not values or found.rank != WEAK} & {"lat", "lon"}
        if len(axes) == 2 or (not values and (named_axes(texts) or any(map(may_hold_pair, texts)))):
            budget -= _CELLS_SEARCHED // 20
            yield _whole_header(table.rows, index, table.loose)


def layout_from_headings(headings: list[str], header_row: int | None, rows: list[Row]) -> Layout | None:
    """None unless the headings name both coordinates and the columns under them hold angles."""
    sample = spread_sample(rows)
    if _has_row_labels(headings, rows):
        headings = ["", *headings]
    lat, lon = (_best_source(axis, headings, sample) for axis in ("lat", "lon"))
    if lat and lon:
        weak = any(meaning(headings[source.columns[0]]).rank == WEAK for source in (lat, lon))
        if not weak or not _pair_layout(headings, header_row, rows):
            order = "lat_lon" if lat.columns < lon.columns else "lon_lat"
            first, second = sorted(_with_hemispheres(lat, lon, headings, sample), key=lambda source: source.columns)
            return _unfold(Layout(first, second, order, rows, headings, header_row, weak))
    return _pair_layout(headings, header_row, rows)


def _whole_header(rows: list[Row], index: int, loose: bool) -> tuple[list[str], int, list[Row]]:
    """Join a header of several rows: cells merged downward from above, units or 度, 分, 秒 below."""
    headings = list(rows[index].cells)
    if loose:
        below = rows[index + 1].cells if index + 1 < len(rows) else []
        is_units = any(_UNIT.fullmatch(words(cell)) for cell in below) and not any(map(parse_number, below))
        return headings, rows[index].number, rows[index + 1 + is_units :]
    if index and len(set(rows[index - 1].cells) - {""}) > 1:
        above = rows[index - 1]
        headings = [rows[index].cell(column) or above.cell(column) for column in range(_width(above, headings))]
    start = index + 1
    while start < min(len(rows), index + 3) and _continues(headings, rows[start]):
        headings = _joined(headings, rows[start])
        start += 1
    return headings, rows[index].number, rows[start:]


def _width(row: Row, headings: list[str]) -> int:
    return max(len(row.cells), len(headings))


def _continues(headings: list[str], row: Row) -> bool:
    if any(map(parse_angle, row.cells)):
        return False
    if all(is_blank(cell) or _OTHER_UNIT.fullmatch(words(cell)) for cell in row.cells):
        return True
    under = [row.cell(column) for column, text in enumerate(headings) if is_axis(text)]
    return any(_UNIT.fullmatch(words(cell)) or is_axis(cell) for cell in under)


def _joined(headings: list[str], row: Row) -> list[str]:
    joined, spanning = [], ""
    for column in range(_width(row, headings)):
        own, below = headings[column] if column < len(headings) else "", row.cell(column)
        below = "" if is_blank(below) else below
        spanning = own or (spanning if angle_part(below) or meaning(below).role is None else "")
        top = own or (spanning if below else "")
        # A unit or a translation under a name adds nothing, and would hide the name.
        keeps_meaning = top == below or (meaning(top).role and meaning(f"{top} {below}").role is None)
        joined.append(top if keeps_meaning and own else f"{top} {below}".strip())
    return joined


def _has_row_labels(headings: list[str], rows: list[Row]) -> bool:
    """R writes row numbers without a heading, which puts every other heading one column out."""
    numbered = [row.cell(0) for row in rows[:3]] == ["1", "2", "3"][: len(rows)]
    wider = usual_width(rows[:20]) == len(headings) + 1 and all(row.cells[-1] for row in rows[:20])
    return numbered and wider and bool(headings[0]) and meaning(headings[0]).role != "id"


def _best_source(axis: str, headings: list[str], sample: Sequence[Row]) -> Source | None:
    ranked = []
    for column, heading in enumerate(headings):
        found = meaning(heading)
        if found.role != axis or (angle_part(heading) and _follows_degrees(headings, column)):
            continue
        source = _with_parts(column, headings, sample)
        # A shifted copy beside the WGS-84 column must lose to it, and a column of mostly gaps to a full one.
        filled = round(len(source.angles(sample)) / max(len(sample), 1) * 2)
        preference = (found.rank == WEAK, -filled, bool(SHIFTED.search(heading)), "wgs" not in heading.lower())
        if source.fits(sample, 0.6 if found.rank == WEAK else 0.1):
            ranked.append(
                ((*preference, not says_decimal(heading), found.rank, says_sexagesimal(heading), column), source)
            )
    return min(ranked, key=lambda entry: entry[0])[1] if ranked else None


def _follows_degrees(headings: list[str], column: int) -> bool:
    return (
        column > 0
        and (angle_part(headings[column - 1]) or 0) + 1 == angle_part(headings[column])
        and (meaning(headings[column - 1]).role == meaning(headings[column]).role)
    )


def _with_parts(column: int, headings: list[str], sample: Sequence[Row]) -> Source:
    """The column with the minutes and seconds that follow it, under their own headings or under a merged one."""
    if all(hemisphere(row.cell(column)) for row in sample[:5]) and headings[column + 1 : column + 2] == [""]:
        column += 1
        headings = [*headings[:column], headings[column - 1], *headings[column + 1 :]]
    degrees = [abs(angle.value) for angle in Source((column,)).angles(sample)]
    whole = sum(value % 1 == 0 for value in degrees) >= 0.7 * len(degrees)
    columns = [column]
    for part in (1, 2):
        heading = headings[column + part] if column + part < len(headings) else ""
        values = [abs(angle.value) for angle in Source((column + part,)).angles(sample)]
        own = meaning(heading).role == meaning(headings[column]).role
        bare = meaning(heading).role is None and len(words(heading).split()) == 1
        named = angle_part(heading) == part and (own or bare)
        spanned = (
            heading in ("", headings[column])
            and degrees
            and values
            and sum(value > 60 for value in values) < len(values) / 2
        )
        if not whole or not (named or spanned):
            break
        columns.append(column + part)
    return Source(tuple(columns))


def _with_hemispheres(lat: Source, lon: Source, headings: list[str], sample: Sequence[Row]) -> list[Source]:
    """Letters count under a heading that speaks of hemispheres, wherever it stands; else beside the numbers."""
    beside = add_hemispheres(lat, lon, sample)
    sources = []
    for axis, source, neighboured in zip(("lat", "lon"), (lat, lon), beside, strict=True):
        named = (
            column
            for column, heading in enumerate(headings)
            if re.search(r"hemi|lat|lon|\b(?:n ?s|e ?w)\b|半球|南北|[东東]西|[经纬經緯]", words(heading))
            and hemisphere_axis(sample, column) == axis
        )
        column = next(named, neighboured.hemisphere_column)
        if column is not None and hemisphere_axis(sample, column) == axis:
            source = source._replace(hemisphere_column=column)
        sources.append(source)
    return sources


def _pair_layout(headings: list[str], header_row: int | None, rows: list[Row]) -> Layout | None:
    sample = spread_sample(rows, 40)
    for column, heading in enumerate(headings):
        first, second = Source((column,), half=0), Source((column,), half=1)
        if may_hold_pair(heading) and first.fits(sample, 0.5) and not Source((column,)).fits(sample, 0.5):
            is_wkt = any(row.cell(column).lower().startswith("point") for row in sample)
            return Layout(first, second, "lon_lat" if is_wkt else pair_order(heading), rows, headings, header_row)
        # One heading merged over both columns.
        spans_two = meaning(heading).role == "pair" and headings[column + 1 : column + 2] in ([], [""], [heading])
        both = Source((column,)), Source((column + 1,))
        if spans_two and all(source.fits(sample, 0.5) for source in both):
            return Layout(*both, pair_order(heading), rows, headings, header_row)
    return None


def _unfold(layout: Layout) -> Layout:
    """Stack a table that was printed in blocks side by side: name, lon, lat, name, lon, lat."""
    titles = [(column, words(heading)) for column, heading in enumerate(layout.headings) if heading]
    starts = [column for column, title in titles if title == titles[0][1]]
    if (
        not 2 <= len(starts) <= _MAX_BLOCKS
        or not starts[0] <= layout.first.columns[0] < layout.second.columns[0] < starts[1]
    ):
        return layout
    width = starts[1] - starts[0]
    blocks = [[title for column, title in titles if start <= column < start + width] for start in starts]
    if all(block == blocks[0] for block in blocks):
        pad = [""] * starts[0]
        stacked = (Row(row.number, pad + row.cells[start : start + width]) for start in starts for row in layout.rows)
        layout.rows = [row for row in stacked if any(row.cells)]
        layout.headings = layout.headings[: starts[1]]
    return layout
