"""Recorded pulses from a CSV file or other text table."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from django.conf import settings
from django.utils.translation import gettext as _

from errormaps.refusals import translate
from locator import InputError
from locator.strokes import Pulse
from locator.strokes.times import SECOND_NS, has_zone, to_ns

from .archives import unwrap
from .delimited import SPACES, split_table
from .errors import ReadError, excerpt
from .numbers import is_blank, parse_number, plain
from .pulse_columns import FRACTIONS_NS, USUAL_ROLES, as_iso, roles_of, zone_of
from .results import Problem, Report
from .tables import Row
from .text import decode

_HEADER_WITHIN = 50
_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?")


@dataclass(frozen=True)
class PulseTable:
    """`rows` has each pulse's line in the file. A problem that is an error has cost its row."""

    pulses: list[Pulse]
    rows: list[int]
    problems: list[Problem]
    summary: list[str]


class _BadRow(Exception):
    pass


def read_pulses(
    data: bytes, stations: Collection[str], *, zone: str | None = None, encoding: str | None = None
) -> PulseTable:
    """`zone`, such as +08:00, is that of times which state none. Left out, it is the heading's, or else UTC."""
    data = unwrap(data)[0]
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        message = _("Pulses must be CSV or other text: a spreadsheet keeps times only to the millisecond.")
        raise ReadError("file", "unsupported_format", message)
    rows, separator = split_table(decode(data, encoding).text)
    rows = [row for row in rows if not row.cells[0].startswith("#") or "time" in roles_of(row.cells)]
    report = Report()
    headings, roles, rows = _find_columns(rows, separator, report)
    if len(rows) > settings.TOAWEB_MAX_PULSES + _HEADER_WITHIN:
        raise _too_many(len(rows))
    zone = zone or (zone_of(headings[roles["time"]]) if headings else None)
    names = {name.strip() for name in stations}
    pulses, numbers, zoneless = [], [], False
    for row in rows:
        filled = [cell for cell in row.cells if cell]
        if row.cells == headings:
            continue
        if len(filled) == 1 and filled[0] not in names and not re.search(r"\d:\d\d:\d\d[.,]\d", filled[0]):
            report.warn(row.number, "not_a_pulse", _("“%(text)s” is not a pulse.") % {"text": excerpt(filled[0])})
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
            pulses.append(_pulse(cells, to_ns(time), names))
            numbers.append(row.number)
        except InputError as error:
            report.error(row.number, error.code, translate(error.message.template, error.message.params))
        except _BadRow as error:
            report.error(row.number, "invalid", str(error))
    if len(pulses) > settings.TOAWEB_MAX_PULSES:
        raise _too_many(len(pulses))
    if len(pulses) > 1 and not any(pulse.time_ns % 10**6 for pulse in pulses):
        message = _(
            "No time is finer than a millisecond, in which light goes 300 km. If a spreadsheet rounded them, "
            "use the original file; a separate column for the rest must be headed ns or us."
        )
        raise ReadError("file", "too_coarse", message)
    if zoneless:
        report.say(_("Times without a zone are taken as %(zone)s.") % {"zone": f"UTC{zone or ''}"})
    return PulseTable(pulses, numbers, report.problems(), report.reading.summary)


def _find_columns(rows: list[Row], separator: str, report: Report) -> tuple[list[str], dict[str, int], list[Row]]:
    """The headings, the column of each role, and the rows below the header."""
    for place, row in enumerate(rows[:_HEADER_WITHIN]):
        roles = roles_of(row.cells)
        if {"station", "time"} <= roles.keys():
            if unused := [cell for column, cell in enumerate(row.cells) if cell and column not in roles.values()]:
                report.say(_("These columns are not used: %(names)s.") % {"names": excerpt(", ".join(unused), 200)})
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
    report.say(_("There is no header, so the columns are taken as: %(names)s.") % {"names": ", ".join(USUAL_ROLES)})
    return [], {role: column for column, role in enumerate(USUAL_ROLES)}, rows


def _rejoin(rows: list[Row]) -> list[Row]:
    """Undo the cut at the space between a date and its time."""
    for row in rows:
        for column, cell in enumerate(row.cells[:-1]):
            if _DATE.fullmatch(cell):
                row.cells[column : column + 2] = [f"{cell} {row.cells[column + 1]}"]
                break
    return rows


def _pulse(cells: dict[str, str], time_ns: int, names: set[str]) -> Pulse:
    name = cells["station"] if cells["station"] in names else cells["station"].removeprefix("'")
    if name not in names:
        raise _BadRow(_("the station list has no station named “%(name)s”.") % {"name": excerpt(name)})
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
