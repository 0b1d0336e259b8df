"""The API's `districts` as tables. A district's first cell has its place in that list as its value."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from errormaps.formats.wording import figures
from errormaps.formats.wording.coverage import at_threshold
from errormaps.formats.wording.descriptions import listed, with_figure
from errormaps.formats.wording.parts import Cell, FigureTable, Part, verdict
from locator import Settings
from locator.results.coverage import passes

Json = Mapping[str, Any]
AREA, STROKES = "region_fraction", "stroke_fraction"


def share_fields(*layouts: Sequence[Json]) -> list[str]:
    """The shares that all these layouts' districts have."""
    return [AREA, *[STROKES] * all(districts[0].get("stroke_count") is not None for districts in layouts)]


def least_covered(districts: Sequence[Json], field: str = AREA) -> str:
    """Up to three names with their shares at the first threshold. Empty where all are wholly covered."""
    shares = [(district["coverage"][0].get(field), district["name"]) for district in districts]
    least = sorted((one for one in shares if one[0] is not None and one[0] < figures.WHOLE), key=lambda one: one[0])
    return listed([with_figure(name, figures.percent(share)) for share, name in least[:3]])


def district_parts(headings: Sequence[str], layouts: Sequence[Sequence[Json]]) -> list[Part]:
    """For a page, which shows one at a time: a table for each kind of share and each threshold of the first layout."""
    if not all(layouts) or not layouts:
        return []
    thresholds_km = [row["threshold_km"] for row in layouts[0][0]["coverage"]]
    return [
        layout_table(layouts[0], field, [km], narrow=True)
        if len(layouts) == 1
        else changes_table(headings, layouts, field, km)
        for field in share_fields(*layouts)
        for km in thresholds_km
    ]


def layout_tables(districts: Sequence[Json]) -> list[FigureTable]:
    """One layout's, with all its thresholds side by side."""
    thresholds_km = [row["threshold_km"] for row in districts[0]["coverage"]]
    return [layout_table(districts, field, thresholds_km) for field in share_fields(districts)]


def layout_table(
    districts: Sequence[Json], field: str, thresholds_km: Sequence[float], *, narrow: bool = False
) -> FigureTable:
    """A district passes or fails at the first of the thresholds. Results of earlier releases do not say which."""
    columns: dict[str, list[Cell]] = {}
    for km in thresholds_km:
        heading = _("Share covered") if len(thresholds_km) == 1 else _("Share %(under)s") % {"under": figures.under(km)}
        columns[heading] = [_share_cell(at_threshold(one["coverage"], km)[field]) for one in districts]
        if field == AREA and km == thresholds_km[0] and "passes" in districts[0]["coverage"][0]:
            columns[_("Verdict")] = [verdict(at_threshold(one["coverage"], km)["passes"]) for one in districts]
    if field == AREA:
        efficiencies = {"detection_efficiency": _("Efficiency"), "flash_efficiency": _("Flash efficiency")}
        for name, heading in list(efficiencies.items())[: 1 if narrow else None]:
            if any(one.get(name) is not None for one in districts):
                columns[heading] = [Cell(figures.percent(one[name]), one[name]) for one in districts]
        medians_km = [one["error_km"]["median"] for one in districts]
        columns[_("Median error")] = [Cell(figures.distance(km), km) for km in medians_km]
    if not (narrow and _("Efficiency") in columns):
        columns[_size_label(field)] = [_size_cell(one, field) for one in districts]
    names = [Cell(one["name"], index) for index, one in enumerate(districts)]
    rows = list(zip(names, *columns.values(), strict=True))
    return FigureTable(_title(field, thresholds_km), [_("District"), *columns], rows)


def passing(districts: Sequence[Json] | None, threshold_km: float, settings: Settings) -> list[tuple[str, str]]:
    """How many pass, as a fact or none."""
    if not districts:
        return []
    shares = (at_threshold(one["coverage"], threshold_km)[AREA] for one in districts)
    counts = {"passing": sum(passes(share, settings) for share in shares), "count": len(districts)}
    share = figures.with_unit("located_fraction", settings.min_district_fraction)
    return [(_("Districts that pass (%(share)s covered)") % {"share": share}, _("%(passing)s of %(count)s") % counts)]


def changes_table(
    headings: Sequence[str], layouts: Sequence[Sequence[Json]], field: str, km: float, totals: Sequence[Json] = ()
) -> FigureTable:
    """Each district's share in several layouts, with each later one's change from the first.

    Given the region's `coverage` rows as `totals`, it has a row for the whole region and a column of sizes too.
    """

    def cells(rows: Sequence[Json]) -> list[Cell]:
        first, *later = (row.get(field) for row in rows)
        pairs = ((_share_cell(share), _change_cell(first, share)) for share in later)
        return [_share_cell(first), *(cell for both in pairs for cell in both)]

    later = [text for one in headings[1:] for text in (one, _("Change"))]
    header, rows = [_("District"), *[_size_label(field)] * bool(totals), headings[0], *later], []
    if totals:
        size = figures.square_km(totals[0]["region_km2"]) if field == AREA else ""
        rows.append([Cell(totals[0].get("region_name") or _("Whole region")), Cell(size), *cells(totals)])
    for index, alike in enumerate(zip(*layouts, strict=True)):
        shares = cells([at_threshold(district["coverage"], km) for district in alike])
        rows.append([Cell(alike[0]["name"], index), *[_size_cell(alike[0], field)] * bool(totals), *shares])
    return FigureTable(_title(field, [km]), header, rows)


def _title(field: str, thresholds_km: Sequence[float]) -> str:
    if len(thresholds_km) > 1:
        return _("Share of each district's area") if field == AREA else _("Share of each district's strokes")
    title = (
        _("Area that meets the %(threshold)s target")
        if field == AREA
        else _("Strokes where the %(threshold)s target is met")
    )
    return title % {"threshold": figures.length(thresholds_km[0])}


def _share_cell(share: float | None) -> Cell:
    return Cell(figures.percent(share), share, bar=share)


def _change_cell(before: float | None, after: float | None) -> Cell:
    change = None if before is None or after is None else figures.shown_change(before, after)
    return Cell(figures.points(before, after), change)


def _size_label(field: str) -> str:
    return _("Area") if field == AREA else _("Strokes")


def _size_cell(district: Json, field: str) -> Cell:
    """What its share is a share of."""
    if field == AREA:
        return Cell(figures.square_km(district["area_km2"]), district["area_km2"])
    return Cell(f"{district['stroke_count']:,}", district["stroke_count"])
