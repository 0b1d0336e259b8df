"""How far a figure moves when the assumptions do. A row is one of the API's `sensitivity`."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from errormaps.formats.wording import figures
from errormaps.formats.wording.coverage import Measure
from errormaps.formats.wording.descriptions import in_chinese
from errormaps.formats.wording.parts import Cell, FigureTable, Part, Sentence, tone_of, verdict

Json = Mapping[str, Any]


def _field(measure: Measure) -> str:
    return measure.field if measure.is_share else "served_km2"


def _text(measure: Measure, row: Json) -> str:
    return figures.percent(row[measure.field]) if measure.is_share else figures.square_km(row["served_km2"])


def outcome_of(row: Json, districts: Sequence[Json], target_met: bool | None = None) -> dict[str, Any]:
    """A layout as assumed, in the form of a row. `row` is of `coverage`, `measured`; so is each district's first."""
    shares = [(one["coverage"][0]["region_fraction"], one["name"]) for one in districts]
    share, name = min(shares, key=lambda one: one[0], default=(None, None))
    served_km2 = row["area_km2"] if row["covered_km2"] is None else row["covered_km2"]
    return {
        **row,
        "served_km2": served_km2,
        "worst_district": name,
        "worst_district_fraction": share,
        "target_met": target_met,
    }


def range_text(measure: Measure, assumed: Json, rows: Sequence[Json]) -> str:
    """From the least to the most, with the figure `assumed` among them."""
    least, *_others, most = sorted([assumed, *rows], key=lambda row: row[_field(measure)] or 0)
    return _("%(least)s to %(most)s") % {"least": _text(measure, least), "most": _text(measure, most)}


def survival_sentence(rows: Sequence[Json]) -> str:
    """For a target that is met as assumed."""
    if not (failed := [row for row in rows if row["target_met"] is False]):
        return _("The target survives each of the %(count)s changes tried.") % {"count": len(rows)}
    if len(failed) > 2:
        return _("The target fails under %(failed)s of the %(count)s changes tried.") % {
            "failed": len(failed),
            "count": len(rows),
        }
    return _("The target does not survive these changes: %(changes)s.") % {
        "changes": ("；" if in_chinese() else "; ").join(row["change"][0].lower() + row["change"][1:] for row in failed)
    }


def sensitivity_parts(measure: Measure, assumed: Json, rows: Sequence[Json]) -> list[Part]:
    if not rows:
        return []
    field, judged = _field(measure), assumed.get("target_met") is not None
    districts = rows[0]["worst_district"] is not None
    change = figures.points if measure.is_share else figures.square_km_change

    def cells(row: Json) -> list[Cell]:
        before, after = assumed[field] or 0, row[field] or 0
        moved = "" if row is assumed else change(before, after)
        lowest = Cell(figures.percent(row["worst_district_fraction"]), note=row["worst_district"] or "")
        return [
            Cell(_text(measure, row), note=moved, tone=tone_of(round(after - before, 3)) if moved else ""),
            *[lowest] * districts,
            *[verdict(bool(row.get("target_met")))] * judged,
        ]

    header = [_("Assumption"), measure.label, *[_("Lowest district")] * districts, *[_("Target")] * judged]
    body = [[Cell(_("As assumed")), *cells(assumed)], *([Cell(row["change"]), *cells(row)] for row in rows)]
    note = _("Each row evaluates the same stations under that change alone. The range is no confidence interval.")
    return [
        Sentence(_("How sure is this?"), "heading"),
        FigureTable("", header, body, "sensitivity"),
        Sentence(note, "note"),
    ]
