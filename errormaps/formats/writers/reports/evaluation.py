"""The report of one layout."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from errormaps.formats.wording import coverage, figures
from errormaps.formats.wording.assumptions import basis
from errormaps.formats.wording.descriptions import has_ranges, pair, run_on
from errormaps.formats.wording.districts import least_covered
from errormaps.formats.writers.density import density_contours
from errormaps.formats.writers.evaluated import Evaluated
from errormaps.formats.writers.maps.panel import Panel
from errormaps.formats.writers.reports import sections
from errormaps.formats.writers.reports.content import Block, Report, Text, heading, paragraphs
from errormaps.formats.writers.reports.origin import Origin
from errormaps.formats.writers.reports.tables import figure_table
from locator import ErrorMap, Scenario
from locator.inputs.scenario import is_biased


def evaluation_report(evaluated: Evaluated) -> Report:
    scenario, result = evaluated.scenario, evaluated.result
    title = evaluated.name or _("Layout of %(count)s stations") % {"count": f"{len(scenario.network):,}"}
    kind = _("Lightning location network: evaluation report")
    table, errors = coverage.coverage_table(scenario, result), coverage.error_sentences(result)
    origin = Origin(kind, title, evaluated.created, evaluated.link, [evaluated.engine_version])
    first_page = [
        *origin.opening(),
        heading(_("Conclusion")),
        Text(_conclusion(scenario, result), "finding"),
        Text(basis(scenario), "note"),
        figure_table(table, 1.1, 10.5 if len(table[0]) < 5 else 9),
        *paragraphs(coverage.coverage_notes(scenario, result), "note"),
        *paragraphs([run_on(errors)] if errors else [], "body"),
        *sections.warning_list(coverage.warnings_of(result)),
    ]
    panel = Panel.of(evaluated.error_map, "mean_error_km")
    blocks = sections.with_map(first_page, panel.contours.label, panel)
    if districts := result.get("districts"):
        blocks += sections.district_list(_("Districts"), districts)
    blocks += further_maps(evaluated.error_map)
    return origin.report(
        [*blocks, *sections.grounds([scenario]), *sections.station_list(_("Stations"), scenario)],
    )


def _conclusion(scenario: Scenario, result: Mapping[str, Any]) -> str:
    rows = coverage.rows_of(result)
    measure = coverage.measures_of(rows, whole_map=False)[0]
    sentences = [
        _("With these %(count)s stations, %(measure)s is %(figure)s.")
        % {
            "count": f"{len(scenario.network):,}",
            "measure": measure.phrase(rows[0]["threshold_km"]),
            "figure": measure.text(rows[0]),
        }
    ]
    if (strokes := rows[0].get("stroke_fraction")) is not None:
        sentences.append(_("Of the recorded strokes, %(share)s fell there.") % {"share": figures.percent(strokes)})
    if least := least_covered(result.get("districts") or ()):
        sentences.append(_("Least covered: %(districts)s.") % {"districts": least})
    return run_on(sentences)


def further_layers(scenario: Scenario) -> list[str]:
    """Those beyond the mean error that say something in this scenario."""
    settings = scenario.settings
    wanted = {
        "detection_efficiency": settings.min_efficiency is not None,
        "stations_in_range": has_ranges(scenario) or settings.vhf,
        "bias_km": is_biased(scenario.network, settings, scenario.terrain),
        "vertical_error_km": settings.aloft,
        "lowest_altitude_km": settings.vhf,
    }
    return [layer for layer, says in wanted.items() if says]


def further_maps(error_map: ErrorMap, layout: str = "") -> list[Block]:
    """In a study, `layout` names the one that they show."""
    panels = [Panel.of(error_map, layer) for layer in further_layers(error_map.scenario)]
    if error_map.scenario.catalogue:
        panels.insert(0, Panel.for_report(density_contours(error_map), error_map.scenario))
    titles = [pair(layout, panel.contours.label) if layout else panel.contours.label for panel in panels]
    return [block for title, panel in zip(titles, panels, strict=True) for block in sections.maps(title, [panel])]
