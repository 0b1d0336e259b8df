"""The layout of a table: from its format, the user's word, its header or, failing those, its values."""

import re
from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from ..cells.angles import Angle, parse_angle, split_pair
from ..cells.text import is_blank, parse_number
from ..cells.vocabulary import meaning, named_axes, stated_order
from ..coordinates.layout import Layout, Source, add_hemispheres, hemisphere_axis
from ..diagnostics import Choice, ReadError, excerpt
from ..options import ReadOptions
from ..tables import Row, Table, spread_sample, usual_width
from .by_heading import candidate_headers, layout_from_headings
from .by_values import Guess, guess_coordinates
from .consistency import unaccounted, wider_reading

# The lead that the best pair of columns needs over the next, and the score that it needs under unknown headings.
_CLEAR_LEAD = 0.75
_UNMISTAKABLE = 7
_MAX_CHOICES = 12
_COLUMNS = r"([1-9][0-9]{0,3}(?:\+[1-9][0-9]{0,3}){0,3})"
_GIVEN = re.compile(rf"{_COLUMNS}(S?)\s*[,， ]\s*{_COLUMNS}(W?)(?:\s*[,， ]\s*([1-9][0-9]{{0,3}}))?")


def find_layout(table: Table, options: ReadOptions) -> Layout:
    if not table.rows:
        raise ReadError("file", "empty", _("The file holds no stations."))
    if table.from_geometry:
        return Layout(Source((0,)), Source((1,)), "lon_lat", table.rows, table.headings or [])
    if options.columns:
        return _as_given(table, options.columns)
    layout = named_layout(table) or _guessed_layout(table, options)
    if wider := wider_reading(layout):
        raise _which_columns(layout, [Guess(0, *wider), Guess(0, *layout.sources)])
    if unaccounted(layout):
        raise _which_columns(layout, [])
    return layout


def named_layout(table: Table) -> Layout | None:
    """The layout, if a header names the coordinates."""
    found = None
    for headings, header_row, rows in candidate_headers(table):
        if found and header_row and header_row > found.rows[0].number and _begins_with_data(found, header_row):
            break
        if table.loose and len(headings) != usual_width(spread_sample(rows)):
            continue
        # Of a note that mentions the coordinates and the header under it, the later is the header.
        layout = layout_from_headings(headings, header_row, rows)
        if layout and layout.rows and not (found and layout.weak > found.weak):
            found = layout
    return found


def _begins_with_data(layout: Layout, before_row: int) -> bool:
    return bool(layout.first.angles([row for row in layout.rows[:300] if row.number < before_row]))


def _as_given(table: Table, columns: str) -> Layout:
    match, sample = _GIVEN.fullmatch(columns.strip().upper()), spread_sample(table.rows)
    lat, lon = (_given_source(match[at], match[at + 1], sample) if match else Source((0,)) for at in (1, 3))
    is_shared = lat.columns == lon.columns
    if is_shared:
        lat, lon = lat._replace(half=0), lon._replace(half=1)
    clash = (
        not any(split_pair(row.cell(lat.columns[0])) for row in sample) if is_shared else {*lat.cells} & {*lon.cells}
    )
    if not match or clash or not (lat.angles(sample) and lon.angles(sample)):
        message = _("Give the numbers of two columns that hold coordinates, latitude first, such as 4,3.")
        raise ReadError("columns", "invalid", message)
    sources = (lat, lon) if is_shared or lat.columns < lon.columns else (lon, lat)
    order = None if is_shared else "lat_lon" if sources[0] is lat else "lon_lat"
    if not any(source.side or source.cells != source.columns for source in sources):
        sources = add_hemispheres(*sources, sample)
    layout = _below_titles(table, Guess(0, *sources))
    return replace(layout, order=order, name_column=int(match[5]) - 1 if match[5] else None)


def _given_source(numbers: str, side: str, sample: Sequence[Row]) -> Source:
    columns = [int(number) - 1 for number in numbers.split("+")]
    letter = next((column for column in columns if len(columns) > 1 and hemisphere_axis(sample, column)), None)
    return Source(tuple(column for column in columns if column != letter)[:3] or (0,), letter, side=side)


def _guessed_layout(table: Table, options: ReadOptions) -> Layout:
    guesses = guess_coordinates(table.rows)
    named = [header for header in candidate_headers(table) if stated_order(header[0])]
    if not guesses or (named and not table.loose and guesses[0].score < _UNMISTAKABLE):
        raise _no_coordinates(table)
    # A pair that leaves its own degrees or minutes beside it yields to the pair that takes them in.
    whole = (
        guess for guess in guesses[:4] if not wider_reading(Layout(guess.first, guess.second, None, table.rows, []))
    )
    best = next(whole, guesses[0])
    guesses = guesses[guesses.index(best) :]
    layout = replace(_below_titles(table, best), guessed=True)
    if named:
        layout.order = stated_order(named[-1][0])
        layout.rows = [row for row in layout.rows if row.number > (named[-1][1] or 0)]
    has_header = not named and all(layout.heading(source.columns[0]) for source in (best.first, best.second))
    rivals = [guess for guess in guesses if guess.score > best.score - _CLEAR_LEAD]
    if has_header and best.score < _UNMISTAKABLE and not options.column_order:
        # Headings that say something else, such as temperature and rainfall, outweigh believable values.
        if best.score < 2.5 or _lone_coordinate(table):
            raise _no_coordinates(table)
    elif best.score < -1 and len(guesses) > 1:
        raise _no_coordinates(table)
    elif len(rivals) == 1:
        return layout
    raise _which_columns(layout, [guess for guess in guesses if guess in rivals or guess.score > 0])


def _below_titles(table: Table, guess: Guess) -> Layout:
    """The layout without the titles and the header that stand above the first row with coordinates."""
    sources = guess.first, guess.second
    if table.headings is not None:
        return Layout(*sources, None, table.rows, table.headings)
    rows = table.rows
    width = usual_width(spread_sample(rows))
    readable = (
        index
        for index, row in enumerate(rows)
        if all(parse_angle(source.text(row)) for source in sources) and not _is_column_numbers(row)
    )
    start = next(readable, 0)
    # Full rows just above are stations with bad coordinates, or the header.
    while start and len(rows[start - 1].cells) == width and not rows[start - 1].cells[0].startswith("#"):
        row = rows[start - 1]
        texts = [source.text(row) for source in sources]
        if _is_column_numbers(row):
            break
        if stated_order(row.cells) or not any(is_blank(text) or text.lstrip("+-")[:1].isdigit() for text in texts):
            if table.loose and not any(meaning(cell).role for cell in row.cells):
                break
            return Layout(*sources, None, rows[start:], row.cells, row.number)
        if not any(texts) and start == 1 and sum(map(bool, row.cells)) == 1 and len(row.cells[0]) > 8:
            break
        start -= 1
    # A row with several numbers is no title, and must be listed if it cannot be read.
    numbered = (index for index, row in enumerate(rows[:start]) if _is_like_a_station(row))
    return Layout(*sources, None, rows[next(numbered, start) :], [])


def _is_like_a_station(row: Row) -> bool:
    values = sum(parse_angle(cell) is not None for cell in row.cells)
    return values > 1 and not _is_column_numbers(row) and not row.cells[0].startswith("#")


def _is_column_numbers(row: Row) -> bool:
    """The header that pandas writes for columns without names."""
    cells = [cell for cell in row.cells if cell]
    return len(cells) > 1 and cells == [str(number) for number in range(len(cells))]


def _which_columns(layout: Layout, guesses: list[Guess]) -> ReadError:
    """A question, if its choices leave nothing in the rows that looks more like a coordinate. Else a refusal."""
    choices, sample = [], spread_sample(layout.rows)
    for guess in guesses[: _MAX_CHOICES // 2]:
        row = next((row for row in layout.rows if guess.first.angles([row]) and guess.second.angles([row])), None)
        if row is None or unaccounted(replace(layout, first=guess.first, second=guess.second)):
            continue
        for lat, lon in ((guess.first, guess.second), (guess.second, guess.first))[: 1 + (guess.first.half is None)]:
            angles = sorted(lat.angles(sample), key=lambda angle: abs(angle.value)) or [Angle(0)]
            usual = angles[len(angles) * 3 // 4]
            if lat.half is not None or not (90 < abs(usual.value) <= 360 or usual.axis == "lon"):
                label = _("Latitude in %(lat_column)s (%(lat)s), longitude in %(lon_column)s (%(lon)s)") % {
                    "lat_column": layout.label(*lat.columns),
                    "lon_column": layout.label(*lon.columns),
                    "lat": lat.text(row),
                    "lon": lon.text(row),
                }
                choices.append(Choice(f"{lat.marked},{lon.marked}", label))
    message = _("It is not clear which columns are the coordinates. Choose the columns, or head them “lat” and “lon”.")
    if not choices and (stray := unaccounted(layout)):
        cause = _("“%(text)s” looks like part of a position, but fits no reading of its row.")
        message = f"{cause % {'text': excerpt(stray)}} {message}"
    return (
        ReadError("columns", "ambiguous", message, choices) if choices else ReadError("file", "no_coordinates", message)
    )


def _lone_coordinate(table: Table) -> bool:
    return any(len(named_axes(headings)) == 1 for headings, _number, _rows in candidate_headers(table))


def _no_coordinates(table: Table) -> ReadError:
    for headings, _number, rows in candidate_headers(table):
        if stated_order(headings):
            if not rows:
                return ReadError("file", "empty", _("The file has a header but no stations under it."))
            message = _(
                "The latitude and longitude columns hold no coordinates that can be read; the first row is "
                "“%(row)s”. Write them as 39.9042 or 39°54′15″."
            )
            return ReadError("file", "no_coordinates", message % {"row": excerpt(", ".join(rows[0].cells), 80)})
    if _lone_coordinate(table):
        message = _("Only one of the two coordinates has a column. Each station needs a latitude and a longitude.")
        return ReadError("file", "no_coordinates", message)
    row = table.rows[len(table.rows) // 2]
    numbers = [number for cell in row.cells if (number := parse_number(cell)) is not None]
    message = _(
        "The file has no coordinates: no two columns hold latitudes and longitudes. A typical row is “%(row)s”. "
        "Add columns headed “lat” and “lon”."
    ) % {"row": excerpt(", ".join(row.cells), 80)}
    if sum(100_000 < abs(number) < 50_000_000 for number in numbers) > 1 and not any(map(split_pair, row.cells)):
        message += " " + _("If the large numbers are projected metres, head them “x” and “y”, and set the EPSG code.")
    return ReadError("file", "no_coordinates", message)
