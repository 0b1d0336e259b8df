"""The report of a baseline study: how the coverage of one shape grows with its size."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from errormaps.formats.spreadsheets import heading_of
from errormaps.formats.wording import coverage, figures
from errormaps.formats.wording.descriptions import latitude, longitude
from errormaps.formats.writers.maps.chart import draw_chart
from errormaps.formats.writers.reports import sections
from errormaps.formats.writers.reports.content import WIDTH_PT, Picture, Report, Text, heading, paragraphs
from errormaps.studies.baseline.tables import first_scenario
from errormaps.studies.studied import Studied, region_km2
from locator.shapes import SHAPES

Json = Mapping[str, Any]


def baseline_report(studied: Studied) -> Report:
    request, scenario = studied.request, first_scenario(studied)
    shape = _(SHAPES[request["shape"]].name)
    title = studied.study.name or _("%(shape)s: coverage against baseline") % {"shape": shape}
    sizes = sorted(studied.result["rows"], key=lambda size: size["baseline_km"])
    km2 = region_km2(scenario)
    series = {
        km: [coverage.measured(coverage.at_threshold(size["coverage"], km), km2) | size for size in sizes]
        for km in scenario.settings.thresholds_km
    }
    every = [row for rows in series.values() for row in rows]
    measures = coverage.measures_of(every, whole_map=True)
    leading = measures[0] if measures[0].is_share else measures[-1]
    blocks = [
        *sections.opening(
            _("Lightning location network: baseline report"),
            title,
            studied.study.created,
            studied.link,
            [studied.study.engine_version],
        ),
        heading(_("Conclusion")),
        *paragraphs([_finding(measures[0], km, rows) for km, rows in series.items()], "finding"),
        Text(sections.basis(scenario), "note"),
        *sections.warning_list(coverage.warnings_of(studied.result)),
        heading(_("Coverage against baseline")),
        _chart(leading, series),
    ]
    for km, rows in series.items():
        cells = [[f"{figures.exact(row['baseline_km'])} km", *(one.text(row) for one in measures)] for row in rows]
        blocks += [
            Text(_("Mean error %(under)s") % {"under": figures.under(km)}, "subheading"),
            sections.figure_table([[_("Baseline"), *(measure.label for measure in measures)], *cells], 0.8),
        ]
    blocks += paragraphs([*coverage.measure_notes(measures, every), *coverage.counting_notes(scenario)], "note")
    limit = _("The stations stand on an ideal shape. A baseline is the distance between neighbours on its ring.")
    return Report(title, blocks + sections.grounds([scenario], [limit], _rules(request, shape, len(scenario.network))))


def _finding(measure: coverage.Measure, threshold_km: float, rows: Sequence[Json]) -> str:
    """Of equals, the shortest baseline."""
    best = max(rows, key=lambda row: round(row[measure.field], 9))
    if not best[measure.field]:
        return _("At every baseline tried, %(measure)s is zero.") % {"measure": measure.phrase(threshold_km)}
    return _("Of the baselines tried, %(measure)s is largest at %(baseline)s: %(figure)s.") % {
        "measure": measure.phrase(threshold_km),
        "baseline": f"{figures.exact(best['baseline_km'])} km",
        "figure": measure.text(best),
    }


def _chart(measure: coverage.Measure, series: Mapping[float, Sequence[Json]]) -> Picture:
    scale, unit = (100, "%") if measure.is_share else (1, "km")
    lines = {
        figures.under(km): [(row["baseline_km"], scale * row[measure.field]) for row in rows]
        for km, rows in series.items()
    }
    labels = heading_of(_("Baseline"), "km"), heading_of(measure.label, unit)
    return Picture(draw_chart(lines, *labels, WIDTH_PT, sections.PICTURE_DPI), _("Coverage against baseline"))


def _rules(request: Json, shape: str, stations: int) -> dict[str, tuple[str, str | None]]:
    centre, rotation_deg = request["centre"], request["rotation_deg"]
    return {
        "shape": (_("Shape"), shape),
        "stations": (_("Stations"), str(stations)),
        "centre": (_("Centre"), f"{latitude(round(centre['lat'], 5))}, {longitude(round(centre['lon'], 5))}"),
        "rotation_deg": (_("Rotation"), f"{figures.exact(rotation_deg)}°" if rotation_deg else None),
        "grid": (_("Grid"), _("fitted to each size and threshold")),
        "grid.step_deg": ("", None),
    }
