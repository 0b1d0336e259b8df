"""The columns of results.csv that several kinds have. A row is a place, such as a site, and its `coverage`."""

from collections.abc import Sequence
from dataclasses import fields

from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.formats.spreadsheets import heading_of
from errormaps.formats.wording import figures
from errormaps.formats.wording.coverage import Measure, measured, measures_of
from errormaps.formats.wording.descriptions import pair
from errormaps.formats.writers.figure_tables import area_cell, number_cell, percent_cell
from locator import Coverage


def without_unused(rows: Sequence[Json]) -> list[Json]:
    """Columns about strokes are only for studies that have a catalogue."""
    unused = [name for name in rows[0] if "stroke" in name and all(row[name] is None for row in rows)]
    return [{name: row[name] for name in _in_order(row) if name not in unused} for row in rows]


def _in_order(row: Json) -> list[str]:
    """PostgreSQL keeps an object's keys in an order of its own, so a coverage's are put back in theirs."""
    names = [field.name for field in fields(Coverage) if field.name in row]
    following = iter(names)
    return [next(following) if name in names else name for name in row]


def place(station: Json) -> Json:
    return {field: station.get(field) for field in ("name", "lat", "lon")}


def worded_place(label: str, row: Json) -> Json:
    lat, lon = (row[field] and round(row[field], 5) for field in ("lat", "lon"))
    return {label: row["name"], _("Latitude (°)"): lat, _("Longitude (°)"): lon}


def worded_coverage(rows: Sequence[Json], region_km2: float | None, bases: Sequence[int | None] = ()) -> list[Json]:
    """With the digits of the study's report. `bases` has, for each row, the row from which its change is counted."""
    covered = [measured(row, region_km2) for row in rows]
    measures, worded = measures_of(covered, whole_map=not bases), []
    for index, coverage in enumerate(covered):
        cells: Json = {_("Error threshold"): figures.under(coverage["threshold_km"])}
        for measure in measures:
            cells |= _worded_measure(measure, coverage)
            if bases and measure.field != "equivalent_radius_km":
                cells |= _worded_change(measure, None if (base := bases[index]) is None else covered[base], coverage)
        if any(measure.field == "area_km2" for measure in measures):
            cells[_("Reaches the edge of the grid")] = _("yes") if coverage["clipped"] else _("no")
        worded.append(cells)
    return worded


def _worded_measure(measure: Measure, coverage: Json) -> Json:
    value = coverage[measure.field]
    if measure.is_share:
        return {heading_of(measure.label, "%"): percent_cell(value)}
    if measure.field == "equivalent_radius_km":
        return {heading_of(measure.label, "km"): number_cell(figures.fixed(value, 1))}
    return {heading_of(measure.label, "km²"): area_cell(value)}


def _worded_change(measure: Measure, before: Json | None, after: Json) -> Json:
    label = heading_of(pair(measure.label, _("change")), _("percentage points") if measure.is_share else "km²")
    if before is None:
        return {label: None}
    first, second = before[measure.field], after[measure.field]
    return {
        label: figures.shown_change(first, second)
        if measure.is_share
        else area_cell(figures.shown_km2_change(first, second))
    }
