"""Recorded pulses from a CSV file or other text table."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache

from django.conf import settings
from django.utils.translation import gettext as _

from errormaps.refusals import translate
from locator import InputError
from locator.strokes import Pulse
from locator.strokes.rounding import check_resolution
from locator.strokes.times import SECOND_NS, has_zone, to_ns

from .cells.text import is_blank, parse_number, plain
from .cells.times import DATE, as_iso, parse_zone, zone_of
from .cells.vocabulary import record_columns
from .columns.names import plain_name
from .diagnostics import Diagnostics, Problem, ReadError, excerpt
from .parsers.delimited import SPACES, split_table
from .tables import Row
from .unpack.archives import unwrap
from .unpack.encodings import decode

_HEADER_WITHIN = 50
_TIME = re.compile(r"\d:\d\d|\d{6}")
_FINE_TIME = re.compile(r"\d:\d\d:\d\d[.,]\d")
# The order of a table that has no header.
USUAL_ROLES = ("station", "time", "type", "polarity", "bearing_deg")
FRACTIONS_NS = {"nanoseconds": 1, "microseconds": 1000}


@dataclass(frozen=True)
class PulseTable:
    """`rows` has each pulse's line in the file. A problem that is an error has cost its row."""

    pulses: list[Pulse]
    rows: list[int]
    problems: list[Problem]
    summary: list[str]
    rejected_rows: int = 0


class _BadRow(Exception):
    pass


def read_pulses(
    data: bytes, stations: Collection[str], *, zone: str | None = None, encoding: str | None = None
) -> PulseTable:
    """`zone`, such as +08:00, is that of times which state none. Left out, it is the heading's, or else UTC."""
    zone = zone and parse_zone(zone)
    data = unwrap(data)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        message = _("Pulses must be CSV or other text: a spreadsheet keeps times only to the millisecond.")
        raise ReadError("file", "unsupported_format", message)
    rows, separator = split_table(decode(data, encoding).text)
    rows = [row for row in rows if not row.cells[0].startswith("#") or "time" in record_columns(row.cells)]
    diagnostics = Diagnostics()
    headings, roles, rows = _find_columns(rows, separator, diagnostics)
    if len(rows) > settings.TOAWEB_MAX_PULSES + _HEADER_WITHIN:
        raise _too_many(len(rows))
    if not rows:
        raise ReadError("file", "empty", _("The file has a header but no pulses."))
    zone = zone or (zone_of(headings[roles["time"]]) if headings else None)
    name_of = _matcher(stations)
    pulses, numbers, zoneless = [], [], False
    for row in rows:
        filled = [cell for cell in row.cells if cell]
        if row.cells == headings:
            continue
        # A title, a row of units or a total: it has neither a station nor a time.
        times = _TIME if len(filled) > 1 else _FINE_TIME
        if filled and not any(map(times.search, filled)) and not any(map(name_of, filled)):
            diagnostics.warn(row.number, "not_a_pulse", _("“%(text)s” is not a pulse.") % {"text": excerpt(filled[0])})
            continue
        try:
            if any(row.cells[len(headings or USUAL_ROLES) :]):
                raise _BadRow(_("there are more cells than columns. Put quotes round a value that holds a separator."))
            cells = {role: row.cell(column) for role, column in roles.items()}
            time = as_iso(
                f"{cells['date']} {cells['time']}" if "date" in cells and len(cells["time"]) < 19 else cells["time"]
            )
            if not has_zone(time):
                zoneless = True
                to_ns(time)
                time += zone or ""
            pulses.append(_pulse(cells, to_ns(time), name_of(cells["station"])))
            numbers.append(row.number)
        except InputError as error:
            diagnostics.error(row.number, error.code, translate(error.message.template, error.message.params))
        except _BadRow as error:
            diagnostics.error(row.number, "invalid", str(error))
    if len(pulses) > settings.TOAWEB_MAX_PULSES:
        raise _too_many(len(pulses))
    try:
        check_resolution(pulses)
    except InputError as error:
        raise ReadError("file", error.code, translate(error.message.template, error.message.params)) from None
    if zoneless:
        diagnostics.say(_("Times without a zone are taken as %(zone)s.") % {"zone": f"UTC{zone or ''}"})
    return PulseTable(pulses, numbers, diagnostics.problems(), diagnostics.reading.summary, diagnostics.error_count)


def _find_columns(
    rows: list[Row], separator: str, diagnostics: Diagnostics
) -> tuple[list[str], dict[str, int], list[Row]]:
    """The headings, the column of each role, and the rows below the header."""
    for place, row in enumerate(rows[:_HEADER_WITHIN]):
        named = record_columns(row.cells)
        named = {role: named[like] for role, like in (("date", "day"), ("station", "sensors")) if like in named} | named
        roles = {role: column for role, column in named.items() if role in (*USUAL_ROLES, *FRACTIONS_NS, "date")}
        if {"station", "time"} <= roles.keys():
            if unused := [cell for column, cell in enumerate(row.cells) if cell and column not in roles.values()]:
                diagnostics.say(
                    _("These columns are not used: %(names)s.") % {"names": excerpt(", ".join(unused), 200)}
                )
            below = rows[place + 1 :]
            return row.cells, roles, _rejoin(below) if separator == SPACES and "date" not in roles else below
    rows = _rejoin(rows) if separator == SPACES else rows
    try:
        to_ns(as_iso(rows[0].cell(1) if rows else ""))
    except InputError:
        message = _(
            "No header names a station column and a time column. "
            "Begin the file with the line: station,time,type,polarity,bearing_deg"
        )
        raise ReadError("file", "no_columns", message) from None
    diagnostics.say(
        _("There is no header, so the columns are taken as: %(names)s.") % {"names": ", ".join(USUAL_ROLES)}
    )
    return [], {role: column for column, role in enumerate(USUAL_ROLES)}, rows


def _rejoin(rows: list[Row]) -> list[Row]:
    """Undo the cut at the space between a date and its time."""
    for row in rows:
        for column, cell in enumerate(row.cells[:-1]):
            if DATE.fullmatch(cell):
                row.cells[column : column + 2] = [f"{cell} {row.cells[column + 1]}"]
                break
    return rows


def _matcher(stations: Collection[str]) -> Callable[[str], str | None]:
    """Finds the station that a cell names: as it stands, or tidied as a station list's names are, if only one fits."""
    names = {name.strip() for name in stations}
    alike = defaultdict(list)
    for name in names:
        alike[plain(name)].append(name)

    @cache
    def name_of(cell: str) -> str | None:
        found = [cell] if cell in names else alike.get(plain(plain_name(cell.removeprefix("'"))), [])
        return found[0] if len(found) == 1 else None

    return name_of


def _pulse(cells: dict[str, str], time_ns: int, name: str | None) -> Pulse:
    if name is None:
        raise _BadRow(_("the station list has no station named “%(name)s”.") % {"name": excerpt(cells["station"])})
    for role in FRACTIONS_NS.keys() & cells.keys():
        count = parse_number(cells[role])
        if count is None or time_ns % SECOND_NS or not 0 <= count * FRACTIONS_NS[role] < SECOND_NS:
            raise _BadRow(
                _("“%(value)s” must be the fraction of a time in whole seconds.") % {"value": excerpt(cells[role])}
            )
        time_ns += round(count * FRACTIONS_NS[role])
    kind, sign, bearing = (plain(cells.get(role, "")).removeprefix("'") for role in USUAL_ROLES[2:])
    bearing_deg = parse_number(bearing.removesuffix("°")) if bearing else None
    if bearing and bearing_deg is None and not is_blank(bearing):
        raise _BadRow(_("“%(value)s” is not a bearing in degrees.") % {"value": excerpt(bearing)})
    number = parse_number(sign)
    # Here alone a dash is a value.
    polarity = int(number) if number in (1, -1, 0) else None if sign != "-" and is_blank(sign) else sign
    return Pulse(name, time_ns, None if is_blank(kind) else kind, polarity, bearing_deg)


def _too_many(count: int) -> ReadError:
    message = _("There are %(count)s pulses; the limit is %(limit)s. Cut the file into parts by time.")
    return ReadError("file", "limit", message % {"count": f"{count:,}", "limit": f"{settings.TOAWEB_MAX_PULSES:,}"})
