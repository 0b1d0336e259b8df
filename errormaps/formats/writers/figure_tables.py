"""Figures as CSV: districts.csv, and a study's results.csv. `tables` says what a `worded` file is."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from errormaps.formats.spreadsheets import heading_of
from errormaps.formats.wording import figures
from errormaps.formats.wording.coverage import Measure, at_threshold, measured, measures_of
from errormaps.formats.wording.descriptions import pair
from errormaps.formats.writers.evaluated import Studied
from errormaps.formats.writers.tables import as_text, csv_bytes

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
    return _csv(rows) if rows else csv_bytes([[_("District") if worded else "name"]])


def district_row(district: Json) -> Row:
    row = {field: district[field] for field in ("name", "area_km2", "located_fraction")}
    row |= {f"region_fraction_{one['threshold_km']:g}_km": one["region_fraction"] for one in district["coverage"]}
    row |= {f"{name}_error_km": km for name, km in district["error_km"].items()}
    if district.get("stroke_count") is not None:
        row["stroke_count"] = district["stroke_count"]
        row |= {f"stroke_fraction_{one['threshold_km']:g}_km": one["stroke_fraction"] for one in district["coverage"]}
    return row


def _worded_district(district: Json) -> Row:
    def shares(label: str, field: str) -> Row:
        return {
            heading_of(label % {"under": figures.under(one["threshold_km"])}, "%"): _percent(one[field])
            for one in district["coverage"]
        }

    row = {_("District"): district["name"], heading_of(_("Area"), "km²"): _area(district["area_km2"])}
    row |= shares(_("Share %(under)s"), "region_fraction")
    if district.get("stroke_count") is not None:
        row |= {_("Strokes"): district["stroke_count"]} | shares(_("Share of strokes %(under)s"), "stroke_fraction")
    errors = {"median": _("Median error"), "p95": _("95th percentile of the error"), "max": _("Largest error")}
    row[heading_of(_("Share located at all"), "%")] = _percent(district["located_fraction"])
    return row | {heading_of(label, "m"): _metres(district["error_km"][name]) for name, label in errors.items()}


def study_csv(kind: str, result: Json) -> bytes:
    """A row for each outage or added station, or for each size and threshold. `result` is the API's."""
    rows = [own | coverage for own, coverage in _study_rows(kind, result)]
    # Columns about strokes are only for studies that have a catalogue.
    unused = [name for name in rows[0] if "stroke" in name and all(row[name] is None for row in rows)]
    return _csv([{name: value for name, value in row.items() if name not in unused} for row in rows])


def worded_study_csv(studied: Studied) -> bytes:
    """The same rows, with the figures of the study's report."""
    kind = studied.request["kind"]
    places, coverages = zip(*_study_rows(kind, studied.result), strict=True)
    covered = [measured(coverage, studied.region_km2) for coverage in coverages]
    measures, rows = measures_of(covered, whole_map=kind == "baseline"), []
    labels = {
        "baseline_km": heading_of(_("Baseline"), "km"),
        "rank": _("Rank"),
        "added": _("Stations added"),
        "name": _("Station down") if kind == "outage" else _("Site"),
        "lat": _("Latitude (°)"),
        "lon": _("Longitude (°)"),
    }
    for index, (place, coverage) in enumerate(zip(places, covered, strict=True)):
        row = {label: _rounded(place[field], 5) for field, label in labels.items() if field in place}
        row[_("Mean location error")] = figures.under(coverage["threshold_km"])
        base = covered[index - 1 if kind == "optimise" else 0] if index else None
        for measure in measures:
            row |= _worded_measure(measure, coverage)
            if kind != "baseline" and measure.field != "equivalent_radius_km":
                row |= _worded_change(measure, base, coverage)
        if any(measure.field == "area_km2" for measure in measures):
            row[_("Reaches the edge of the grid")] = _("yes") if coverage["clipped"] else _("no")
        if place.get("worst_case_served_km2") is not None:
            row[heading_of(_("Covered area in the worst outage"), "km²")] = _area(place["worst_case_served_km2"])
        rows.append(row)
    return _csv(rows)


def _worded_measure(measure: Measure, coverage: Json) -> Row:
    value = coverage[measure.field]
    if measure.is_share:
        return {heading_of(measure.label, "%"): _percent(value)}
    if measure.field == "equivalent_radius_km":
        return {heading_of(measure.label, "km"): _number(figures.fixed(value, 1))}
    return {heading_of(measure.label, "km²"): _area(value)}


def _worded_change(measure: Measure, before: Json | None, after: Json) -> Row:
    label = heading_of(pair(measure.label, _("change")), _("percentage points") if measure.is_share else "km²")
    if before is None:
        return {label: None}
    first, second = before[measure.field], after[measure.field]
    return {
        label: figures.shown_change(first, second)
        if measure.is_share
        else _area(figures.shown_km2_change(first, second))
    }


def _study_rows(kind: str, result: Json) -> Iterator[tuple[Row, Row]]:
    if kind == "baseline":
        yield from (({"baseline_km": row["baseline_km"]}, one) for row in result["rows"] for one in row["coverage"])
        return
    # Gains and losses are measured at one threshold only.
    for own, covering in _outages(result) if kind == "outage" else _steps(result):
        yield own, dict(at_threshold(covering["coverage"], result["threshold_km"]))


def _place(station: Json) -> Row:
    return {field: station.get(field) for field in ("name", "lat", "lon")}


def _outages(result: Json) -> Iterator[tuple[Row, Json]]:
    intact = {"station": {}, "served_km2": result["served_km2"], "coverage": result["coverage"]}
    for rank, row in enumerate([intact, *result["rows"]]):
        losses = {field: row.get(field) for field in ("lost_km2", "lost_fraction", "served_km2")}
        yield {"rank": rank} | _place(row["station"]) | losses, row


def _steps(result: Json) -> Iterator[tuple[Row, Json]]:
    for site, step in zip([{}, *result["sites"]], result["steps"], strict=True):
        gains = {
            "gain_km2": site.get("gain_km2"),
            "served_km2": step["served_km2"],
            "mean_error_km": step["mean_error_km"],
            "worst_case_served_km2": (step["worst_case"] or {}).get("served_km2"),
        }
        yield {"added": step["added"]} | _place(site) | gains, step


def _csv(rows: Sequence[Row]) -> bytes:
    header = list(dict.fromkeys(name for row in rows for name in row))
    return csv_bytes([header, *([_cell(row.get(name)) for name in header] for row in rows)])


def _cell(value: object) -> object:
    return as_text(value) if isinstance(value, str) else str(value).lower() if isinstance(value, bool) else value


def _number(shown: str) -> Decimal:
    """A figure with the digits that the reports show, in a form that a spreadsheet takes for a number."""
    return Decimal(shown.replace(",", "").replace("−", "-"))


def _rounded(value: object, decimals: int) -> object:
    return round(value, decimals) if isinstance(value, float) else value


def _area(km2: float) -> Decimal:
    return _number(figures.square_km(km2).split()[0])


def _metres(km: float | None) -> Decimal | None:
    return None if km is None else _number(figures.exact(1000 * figures.significant(km)))


def _percent(fraction: float | None) -> float | None:
    """A second decimal takes the place of "> 99.9" and "< 0.1"."""
    if fraction is None:
        return None
    if figures.percent(fraction)[0] in "<>":
        return min(max(round(100 * fraction, 2), 0.01), 99.99)
    return figures.tenths(fraction) / 10
