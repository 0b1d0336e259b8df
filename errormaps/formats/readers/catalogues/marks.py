"""What the filters go by: each row's day, and whether it is a cloud pulse."""

import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from ..cells import is_blank, plain, words
from ..coordinates.layout import Layout
from ..diagnostics import Choice, ReadError
from ..tables import spread_sample, usual_width

# A day is `date.toordinal()`, 0 if there is none, or −yyyyaabb while it is open which of aa and bb is the month.
Days = NDArray[np.int32]
GROUND, CLOUD, UNMARKED = 0, 1, 2

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_YEAR = r"((?:19|20)\d\d)"
_YEAR_FIRST = re.compile(rf"{_YEAR}(?:[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)(?!\d)|(\d\d)(\d\d)(?!\.\d{{1,4}}$))", re.ASCII)
_YEAR_LAST = re.compile(rf"(\d\d?)[-/.](\d\d?)[-/.]{_YEAR}", re.ASCII)
_NAMED = re.compile(rf"(?:[a-z]{{3,9}},? )??(\d\d?)?[- ]?([a-z]{{3}})[a-z]*\.?[- ]?(\d\d?)?,?[- ]{_YEAR}", re.ASCII)
_SINCE_1970 = re.compile(r"1[0-8]\d{8}", re.ASCII)
_TIME_HEADING = re.compile(r"time|date|datum|\b(?:day|utc|epoch|ts)\b|时间|日期|时刻|時間")
_CLERICAL = re.compile(r"insert|updat|creat|receiv|modif|\bid\b|入库|更新|创建|收到|编号|序号")
_PARTS = [re.compile(pattern) for pattern in ("year|yr|yyyy|年份?", "month|mon|mo|mm|月份?", "day|dd|dy|日")]
_CLOUD_FLAG = re.compile(
    r"(?:is )?(?:(?:in|intra) ?)?(?:cloud|ic)(?: ?(?:indicator|flag|pulse))?|(?:是否)?云闪(?:标志)?"
)
_GROUND_FLAG = re.compile(r"(?:is )?(?:ground|cg)(?: ?(?:indicator|flag|stroke))?|(?:是否)?地闪(?:标志)?")
_TYPE = re.compile(r"type|class|kind|cg ?ic|ic ?cg|类型|类别|种类|云地闪|云闪 ?地闪|地闪 ?云闪")
_YES, _NO = {"1", "1.0", "true", "t", "yes", "y", "是"}, {"0", "0.0", "false", "f", "no", "n", "否"}
_GROUND_WORD = re.compile(r"[+-]?(?:cg|g|gc|ground|cloud[- ]?(?:to[- ]?)?ground|[正负]?(?:极性)?云?地闪?)[+-]?")
_CLOUD_WORD = re.compile(r"[+-]?(?:ic|cc|c|(?:in|intra|cloud[- ]to)?[- ]?cloud(?: pulse)?|[正负]?云[内间]?闪?)[+-]?")


@lru_cache(maxsize=4096)
def day_in(text: str) -> int:
    """The day at the start of a cell, as it is written there: no time zone is applied."""
    text = plain(text).lower()
    if _SINCE_1970.match(text):
        return date(1970, 1, 1).toordinal() + int(text[:10]) // 86_400
    if match := _YEAR_FIRST.match(text):
        return _ordinal(*(int(part) for part in match.groups() if part))
    if match := _YEAR_LAST.match(text):
        return -(int(match[3]) * 10_000 + int(match[1]) * 100 + int(match[2]))
    if (match := _NAMED.match(text)) and match[2] in _MONTHS:
        return _ordinal(int(match[4]), _MONTHS.index(match[2]) + 1, int(match[1] or match[3] or 0))
    return 0


def _ordinal(year: int, month: int, day: int) -> int:
    try:
        return date(year, month, day).toordinal()
    except ValueError:
        return 0


def date_columns(layout: Layout) -> tuple[int, ...]:
    """One column of dates, or those of the year, month and day, or none."""
    headings = [words(heading) for heading in layout.headings]
    parts = [next((at for at, heading in enumerate(headings) if part.fullmatch(heading)), -1) for part in _PARTS]
    if min(parts) >= 0:
        return tuple(parts)
    found = []
    for column, cells in _samples(layout):
        heading = words(layout.heading(column))
        # A long number is a date only where its heading says so.
        dated = [cell for cell in cells if day_in(cell[:32]) and (_TIME_HEADING.search(heading) or _is_spelled(cell))]
        if len(dated) > len(cells) / 2:
            found.append((bool(_CLERICAL.search(heading)), column))
    return (min(found)[1],) if found else ()


def _is_spelled(cell: str) -> bool:
    return not cell.replace(".", "", 1).isdigit()


def days_of(rows: Sequence[list[str]], columns: tuple[int, ...]) -> Days:
    if not columns:
        return np.zeros(len(rows), np.int32)
    if len(columns) == 1:
        cells = [row[columns[0]] for row in rows]
    else:
        year, month, day = columns
        cells = ["-".join([row[at].strip().removesuffix(".0") for at in (year, month, day)]) for row in rows]
    # The start of a cell is shared by thousands of rows, and nearly always enough.
    return np.array([day_in(cell.lstrip()[:11]) or day_in(cell[:32]) for cell in cells], np.int32)


def settle_days(days: Days, order: str | None, needed: bool) -> Days:
    """Decide between 01/02 and 02/01 from the whole file. If it cannot be, ask where the answer is `needed`."""
    codes, places = np.unique(-days[days < 0], return_inverse=True)
    if not len(codes):
        return days
    parts = [(code // 10_000, code // 100 % 100, code % 100) for code in codes.tolist()]
    readings = {
        "day_first": np.array([_ordinal(year, second, first) for year, first, second in parts], np.int32)[places],
        "month_first": np.array([_ordinal(year, first, second) for year, first, second in parts], np.int32)[places],
    }
    failures = {name: np.count_nonzero(reading == 0) for name, reading in readings.items()}
    best, other = sorted(failures, key=failures.__getitem__)
    # A slip or two must not decide.
    shown = failures[other] > 10 * failures[best] + len(places) / 1000 or (readings[best] == readings[other]).all()
    if needed and not (order or shown):
        year, first, second = next((part for part in parts if part[1] != part[2]), parts[0])
        example = f"{first:02d}/{second:02d}/{year}"
        label = _("%(written)s is %(date)s")
        choices = [
            Choice("day_first", label % {"written": example, "date": f"{year}-{second:02d}-{first:02d}"}),
            Choice("month_first", label % {"written": example, "date": f"{year}-{first:02d}-{second:02d}"}),
        ]
        message = _("In dates such as %(date)s, either number could be the month. Set the date order.")
        raise ReadError("date_order", "ambiguous", message % {"date": example}, choices)
    settled = days.copy()
    settled[days < 0] = readings[order or best] if order or shown else 0
    return settled


def is_type_heading(heading: str) -> bool:
    return _TYPE.search(words(heading)) is not None


def kind_column(layout: Layout) -> int | None:
    """Networks number their types in opposite ways, so numbers count only under a heading such as "cloud"."""
    for column, cells in _samples(layout):
        heading = words(layout.heading(column))
        if is_type_heading(heading) or _CLOUD_FLAG.fullmatch(heading) or _GROUND_FLAG.fullmatch(heading):
            known = [cell for cell in cells if _kind_in(cell, heading) != UNMARKED]
        else:
            # A lone C or G could be anything.
            known = [cell for cell in cells if len(cell) > 1 and _kind_in(cell, "") != UNMARKED]
        if len(known) > 0.8 * len(cells):
            return column
    return None


def kinds_of(rows: Sequence[list[str]], column: int | None, heading: str) -> NDArray[np.int8]:
    if column is None:
        return np.full(len(rows), UNMARKED, np.int8)
    heading = words(heading)
    return np.array([_kind_in(row[column], heading) for row in rows], np.int8)


@lru_cache(maxsize=256)
def _kind_in(cell: str, heading: str) -> int:
    text = plain(cell[:40]).lower()
    if text in _YES or text in _NO:
        if _CLOUD_FLAG.fullmatch(heading) or _GROUND_FLAG.fullmatch(heading):
            return CLOUD if (text in _YES) == bool(_CLOUD_FLAG.fullmatch(heading)) else GROUND
        return UNMARKED
    return GROUND if _GROUND_WORD.fullmatch(text) else CLOUD if _CLOUD_WORD.fullmatch(text) else UNMARKED


def _samples(layout: Layout) -> list[tuple[int, list[str]]]:
    """The filled cells of some rows, for each column that is no coordinate."""
    rows = spread_sample(layout.rows, 40)
    columns = [column for column in range(min(usual_width(rows), 100)) if column not in layout.used]
    return [(column, [cell for row in rows if not is_blank(cell := row.cell(column))]) for column in columns]
