"""A baseline study in sentences and tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.formats.spreadsheets import heading_of
from errormaps.formats.wording import coverage, figures
from errormaps.formats.wording.assumptions import basis_parts
from errormaps.formats.wording.descriptions import (
    position,
)
from errormaps.formats.wording.parts import Cell, FigureTable, Part, sentences
from errormaps.studies.baseline.running import read
from errormaps.studies.bodies import read_body
from errormaps.studies.results_csv import without_unused, worded_coverage
from errormaps.studies.studied import Rules, Studied, region_km2, settings_with
from errormaps.work import uploads
from locator import Scenario
from locator.shapes import SHAPES


def show(studied: Studied) -> dict[str, list[Part]]:
    scenario = first_scenario(studied)
    sizes, km2 = sorted(studied.result["rows"], key=lambda size: size["baseline_km"]), region_km2(scenario)
    series = {
        km: [coverage.measured(coverage.at_threshold(size["coverage"], km), km2) | size for size in sizes]
        for km in scenario.settings.thresholds_km
    }
    every = [row for rows in series.values() for row in rows]
    measures = coverage.measures_of(every, whole_map=True)
    findings = [_finding(measures[0], measures[0].phrase(km, scenario.settings), rows) for km, rows in series.items()]
    tables = [_size_table(measures, coverage.title_of(km, scenario.settings), rows) for km, rows in series.items()]
    return {
        "conclusion": [*sentences(findings, "finding"), *basis_parts(scenario)],
        "chart": [_chart(measures[0] if measures[0].is_share else measures[-1], series)],
        "sizes": [*tables, *sentences(coverage.measure_notes(measures, every), "note")],
        "settings": settings_with(rules(studied.request, scenario), scenario),
    }


def _finding(measure: coverage.Measure, phrase: str, rows: Sequence[Json]) -> str:
    """Of equals, the shortest baseline."""
    best = max(rows, key=lambda row: round(row[measure.field], 9))
    if not best[measure.field]:
        return _("At every baseline tried, %(measure)s is zero.") % {"measure": phrase}
    return _("Of the baselines tried, %(measure)s is largest at %(baseline)s: %(figure)s.") % {
        "measure": phrase,
        "baseline": f"{figures.exact(best['baseline_km'])} km",
        "figure": measure.text(best),
    }


def _size_table(measures: Sequence[coverage.Measure], title: str, rows: Sequence[Json]) -> FigureTable:
    header = [heading_of(_("Baseline"), "km"), *(measure.label for measure in measures), _("Radius ÷ baseline")]
    cells = [
        [
            figures.exact(row["baseline_km"]),
            *(measure.text(row) for measure in measures),
            figures.fixed(row["equivalent_radius_km"] / row["baseline_km"], 3),
        ]
        for row in rows
    ]
    return FigureTable(title, header, cells)


def _chart(measure: coverage.Measure, series: Mapping[float, Sequence[Json]]) -> FigureTable:
    scale, unit = (100, "%") if measure.is_share else (1, "km")
    cells = [
        [
            Cell(figures.exact(alike[0]["baseline_km"]), alike[0]["baseline_km"]),
            *(Cell(measure.text(row), scale * row[measure.field]) for row in alike),
        ]
        for alike in zip(*series.values(), strict=True)
    ]
    header = [heading_of(_("Baseline"), "km"), *map(figures.under, series)]
    return FigureTable(heading_of(measure.label, unit), header, cells)


def rules(request: Json, scenario: Scenario) -> Rules:
    centre, rotation_deg = request["centre"], request["rotation_deg"]
    return {
        "shape": (_("Shape"), _(SHAPES[request["shape"]].name)),
        "stations": (_("Stations"), str(len(scenario.network))),
        "centre": (_("Centre"), position(centre["lat"], centre["lon"])),
        "rotation_deg": (_("Rotation"), f"{figures.exact(rotation_deg)}°" if rotation_deg else None),
        "grid": (_("Grid"), _("fitted to each size and threshold")),
        "grid.step_deg": ("", None),
    }


def first_scenario(studied: Studied) -> Scenario:
    """That of one size, since this kind has no map of its own."""
    asked = read_body(read, studied.request, uploads.load)
    return replace(asked.scenarios()[0], region=asked.region)


def rows(studied: Studied) -> list[Json]:
    """One for each size and threshold."""
    sizes = studied.result["rows"]
    return without_unused([{"baseline_km": size["baseline_km"]} | one for size in sizes for one in size["coverage"]])


def worded_rows(studied: Studied) -> list[Json]:
    plain = rows(studied)
    worded = zip(plain, worded_coverage(plain, region_km2(first_scenario(studied))), strict=True)
    return [{heading_of(_("Baseline"), "km"): round(row["baseline_km"], 5)} | cells for row, cells in worded]
