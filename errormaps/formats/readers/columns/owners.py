"""Whose each station is, and what building at each site would cost."""

import re
from collections import Counter
from collections.abc import Sequence

from django.utils.translation import gettext as _

from ..cells.text import is_blank, parse_flag, parse_number, plain, words
from ..cells.vocabulary import meaning
from ..coordinates.layout import Layout
from ..diagnostics import Diagnostics, ReadError, excerpt
from ..tables import Row

_OURS = re.compile(r"own|ours?|us|self|自[有建]\w*|本[省市局网站]\w*|我\w*")
_THEIRS = re.compile(r"neighbou?r\w*|others?|external|shared|partner|[邻外他]\w*|共享\w*")
_COST = re.compile(r"(\D{0,4}?) ?(\d[\d., ]*?) ?(\D{0,8})")
_MOST_OWNERS = 100


def _column_of(role: str, layout: Layout) -> int | None:
    columns = (at for at, heading in enumerate(layout.headings) if meaning(heading).role == role)
    return next((at for at in columns if any(row.cell(at) for row in layout.rows)), None)


def others_stations(layout: Layout, rows: Sequence[Row], owner: str | None, diagnostics: Diagnostics) -> list[bool]:
    """For each row, whether the station is somebody else's. `owner` is the planner's own name in the owners' column."""
    flags, column = _column_of("fixed", layout), _column_of("owner", layout)
    if flags is not None and not owner:
        column, fixed = flags, [parse_flag(row.cell(flags)) is True for row in rows]
    elif column is not None:
        cells = [row.cell(column) for row in rows]
        counts = Counter(cell for cell in cells if not is_blank(cell))
        diagnostics.reading.owners = [name for name, _count in counts.most_common(_MOST_OWNERS)]
        if owner and owner not in counts:
            message = _("“%(column)s” has no value “%(value)s”. It has: %(values)s.")
            values = {
                "column": layout.title(column),
                "value": excerpt(owner),
                "values": excerpt(", ".join(counts), 400),
            }
            raise ReadError("owner", "invalid", message % values)
        ours = {owner} if owner else _likely_ours(counts)
        if not ours:
            message = _("%(column)s names several owners. Choose your own, and the others' stations are counted apart.")
            diagnostics.warn(None, "which_owner", message % {"column": layout.label(column)})
            return [False] * len(rows)
        diagnostics.reading.owner = min(ours)
        diagnostics.say(
            _("The stations of “%(owner)s” are taken as your own.") % {"owner": excerpt(", ".join(sorted(ours)))}
        )
        fixed = [cell in counts and cell not in ours for cell in cells]
    elif owner:
        raise ReadError("owner", "invalid", _("No column gives the stations' owners. Head one “owner”."))
    else:
        return [False] * len(rows)
    diagnostics.reading.columns["fixed"] = layout.title(column)
    sentence = _("Neighbours' stations, by %(column)s: %(count)d. They count, but are never replaced or moved.")
    if any(fixed):
        diagnostics.say(sentence % {"column": layout.label(column), "count": sum(fixed)})
    return fixed


def _likely_ours(counts: Counter[str]) -> set[str]:
    """As the words say, or else the owner of at least twice as many stations as any other."""
    ours, theirs = ({name for name in counts if pattern.fullmatch(words(name))} for pattern in (_OURS, _THEIRS))
    top = [*Counter({name: counts[name] for name in counts.keys() - theirs}).most_common(2), ("", 0), ("", 0)]
    return ours or ({top[0][0]} if top[0][1] >= 2 * top[1][1] else set())


def site_costs(layout: Layout, rows: Sequence[Row], diagnostics: Diagnostics) -> list[float | None] | None:
    """In the file's own money, which the heading may name in brackets."""
    if (column := _column_of("site_cost", layout)) is None:
        return None
    unit = re.search(r"[(\[/] ?([^()\[\]]{1,20}?) ?[)\]]?$", plain(layout.heading(column)))
    currency, costs = unit and unit[1], []
    has_decimal_commas = any("," in layout.first.text(row) for row in rows[:20]) and layout.first.half is None
    for row in rows:
        cost, match = None, _COST.fullmatch(plain(row.cell(column)[:40]))
        if match and "-" not in match[1]:
            currency, own = currency or match[1] + match[3], match[1] + match[3]
            grouping = "." if has_decimal_commas else ","
            is_grouped = re.fullmatch(rf"[1-9]\d{{0,2}}(?:\{grouping}\d{{3}})+(?:[.,]\d+)?", match[2])
            if not own or currency.startswith(own):
                cost = parse_number(match[2].replace(grouping, "") if is_grouped else match[2])
        if cost is None and not is_blank(row.cell(column)):
            message = _("“%(value)s” in %(column)s is not a cost of 0 or more in the column's unit, and was left out.")
            diagnostics.warn(
                row.number, "bad_value", message % {"value": excerpt(row.cell(column)), "column": layout.label(column)}
            )
        costs.append(cost)
    diagnostics.reading.columns["site_cost"], diagnostics.reading.currency = layout.title(column), currency or None
    diagnostics.say(_("%(column)s gives the cost of building at each site.") % {"column": layout.label(column)})
    return costs
