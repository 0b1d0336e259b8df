"""The columns that sort a file into networks or provinces, the filter on them, and who is out of service."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from django.utils.translation import gettext as _

from ..cells.text import parse_flag, parse_number, words
from ..cells.vocabulary import meaning
from ..diagnostics import Diagnostics, ReadError, excerpt
from ..options import ReadOptions

_MAX_GROUPS = 1000
_MAX_OFFERED = 8
_STATUS = re.compile(r"\bstatus\b|状态$")
_OFF = re.compile(
    r"inactive|not active|off|off ?line|disabled|down|dead|closed|retired|removed|decommissioned|out of service"
    r"|已?(?:停用|停运|停测|关闭|撤销|撤站|拆除)|未启用|离线|故障"
)

Columns = Mapping[str, Sequence[str]]


def offer_groups(columns: Columns, diagnostics: Diagnostics, *, singly: bool = False) -> None:
    """List the columns worth filtering on. Provinces of a map are picked `singly`; stations need company."""
    offers = []
    for title, cells in columns.items():
        counts = Counter(cells)
        counts.pop("", None)
        role = meaning(title).role
        named = role in ("group", "active", "owner") or (singly and role == "name")
        if not 2 <= len(counts) <= (5 if singly else 1) * _MAX_GROUPS or max(map(len, counts)) > 100:
            continue
        is_text = any(parse_number(value) is None for value in counts)
        if named or (is_text and (singly or len(counts) <= counts.total() / 2)):
            values = [{"value": value, "count": count} for value, count in counts.items()]
            offers.append((not named, {"column": title, "values": values}))
    offers.sort(key=lambda entry: entry[0])
    diagnostics.reading.groups = [offer for _unnamed, offer in offers[:_MAX_OFFERED]]


def switched_off(columns: Columns, options: ReadOptions, diagnostics: Diagnostics) -> set[int]:
    """The places of the rows that a column marks as out of service. Asking for them by that column overrules it."""
    for title, cells in columns.items():
        is_flag = meaning(title).role == "active"
        if is_flag or _STATUS.search(words(title)):
            if options.group and _filter_column(columns, options, diagnostics) == title:
                break
            off = {value for value in set(cells) if _OFF.fullmatch(words(value))}
            # In a column of states, 0 may as well be the code for "no fault".
            off |= {value for value in set(cells) if is_flag and parse_flag(value) is False}
            off |= {"NA"} if set(cells) == {"A", "NA"} else set()
            if off:
                diagnostics.reading.columns["active"] = title
                return {index for index, cell in enumerate(cells) if cell in off}
    return set()


def chosen(columns: Columns, count: int, options: ReadOptions, diagnostics: Diagnostics) -> Sequence[int]:
    """The places of the rows that pass the filter."""
    title = _filter_column(columns, options, diagnostics) if options.group or options.group_by else None
    if title is None or not options.group:
        return range(count)
    cells = columns[title]
    present = dict.fromkeys(cells)
    wanted = {value.strip() for value in options.group}
    if unknown := sorted(wanted - present.keys()):
        message = _("“%(column)s” has no value “%(value)s”. It has: %(values)s.")
        listed = excerpt(", ".join(filter(None, present)), 400)
        raise ReadError("group", "invalid", message % {"column": title, "value": excerpt(unknown[0]), "values": listed})
    kept = [index for index, cell in enumerate(cells) if cell in wanted]
    values = {"kept": len(kept), "count": count, "column": title, "values": excerpt(", ".join(options.group), 200)}
    diagnostics.say(_("Kept %(kept)d of %(count)d, where “%(column)s” is %(values)s.") % values)
    return kept


def _filter_column(columns: Columns, options: ReadOptions, diagnostics: Diagnostics) -> str:
    if options.group_by:
        for title in sorted(columns, key=lambda title: title != options.group_by):
            if title.casefold() == options.group_by.strip().casefold():
                return title
    else:
        titles = [*(group["column"] for group in diagnostics.reading.groups), *columns]
        for title in titles:
            if options.group[0].strip() in columns[title]:
                return str(title)
        if diagnostics.reading.groups:
            return str(titles[0])
    message = _("There is no such column to filter on. The columns are: %(columns)s.")
    raise ReadError("group_by", "invalid", message % {"columns": excerpt(", ".join(columns), 400) or "—"})
