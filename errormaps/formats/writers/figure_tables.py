"""Figures as CSV: districts.csv, and the cells of other tables. `tables` says what a `worded` file is."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from errormaps.formats.spreadsheets import heading_of
from errormaps.formats.wording import figures
from errormaps.formats.wording.parts import verdict
from errormaps.formats.writers.tables import as_text, csv_bytes
from locator.inputs.layers import LAYERS
from locator.results.error_map import EFFICIENCIES

Json = Mapping[str, Any]
Row = dict[str, Any]


def districts_csv(layouts: Mapping[str, Sequence[Json]], *, worded: bool = False) -> bytes:
    """A row for each district, from the API's `districts` of one layout, whose name is empty, or of several."""
    row_of, column = (_worded_district, _("Layout")) if worded else (district_row, "layout")
    rows = [
        ({column: layout} if layout else {}) | row_of(district)
        for layout, districts in layouts.items()
        for district in districts
    ]
    return rows_csv(rows) if rows else csv_bytes([[_("District") if worded else "name"]])


def district_row(district: Json) -> Row:
    row = {field: district[field] for field in ("name", "area_km2", "located_fraction")}
    row |= {f"region_fraction_{one['threshold_km']:g}_km": one["region_fraction"] for one in district["coverage"]}
    row |= {f"{name}_error_km": km for name, km in district["error_km"].items()}
    if district.get("stroke_count") is not None:
        row["stroke_count"] = district["stroke_count"]
        row |= {f"stroke_fraction_{one['threshold_km']:g}_km": one["stroke_fraction"] for one in district["coverage"]}
    row |= {name: district[name] for name in EFFICIENCIES if district.get(name) is not None}
    return row | {
        f"passes_{one['threshold_km']:g}_km": one["passes"] for one in district["coverage"] if "passes" in one
    }


def _worded_district(district: Json) -> Row:
    def shares(label: str, field: str) -> Row:
        return {
            heading_of(label % {"under": figures.under(one["threshold_km"])}, "%"): percent_cell(one[field])
            for one in district["coverage"]
        }

    row = {_("District"): district["name"], heading_of(_("Area"), "km²"): area_cell(district["area_km2"])}
    row |= shares(_("Share %(under)s"), "region_fraction")
    if district.get("stroke_count") is not None:
        row |= {_("Strokes"): district["stroke_count"]} | shares(_("Share of strokes %(under)s"), "stroke_fraction")
    errors = {"median": _("Median error"), "p95": _("95th percentile of the error"), "max": _("Largest error")}
    row[heading_of(_("Share located at all"), "%")] = percent_cell(district["located_fraction"])
    row |= {heading_of(label, "m"): _metres(district["error_km"][name]) for name, label in errors.items()}
    for name in EFFICIENCIES:
        if district.get(name) is not None:
            row[heading_of(_(LAYERS[name].label), "%")] = percent_cell(district[name])
    first = district["coverage"][0]
    return row | ({_("Verdict"): verdict(first["passes"]).text} if "passes" in first else {})


def rows_csv(rows: Sequence[Row]) -> bytes:
    header = list(dict.fromkeys(name for row in rows for name in row))
    return csv_bytes([header, *([_cell(row.get(name)) for name in header] for row in rows)])


def _cell(value: object) -> object:
    return as_text(value) if isinstance(value, str) else str(value).lower() if isinstance(value, bool) else value


def number_cell(shown: str) -> Decimal:
    """A figure with the digits that the reports show, in a form that a spreadsheet takes for a number."""
    return Decimal(shown.replace(",", "").replace("−", "-"))


def area_cell(km2: float) -> Decimal:
    return number_cell(figures.square_km(km2).split()[0])


def _metres(km: float | None) -> Decimal | None:
    return None if km is None else number_cell(figures.exact(1000 * figures.significant(km)))


def percent_cell(fraction: float | None) -> float | None:
    """A second decimal takes the place of "> 99.9" and "< 0.1"."""
    if fraction is None:
        return None
    if figures.percent(fraction)[0] in "<>":
        return min(max(round(100 * fraction, 2), 0.01), 99.99)
    return figures.tenths(fraction) / 10
