"""The report of one layout."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from errormaps.formats.wording import coverage, figures
from errormaps.formats.wording.assumptions import basis
from errormaps.formats.wording.descriptions import has_ranges, pair, run_on
from errormaps.formats.wording.districts import least_covered
from errormaps.formats.wording.evaluation import findings
from errormaps.formats.wording.key_places import key_place_parts, key_place_sentences
from errormaps.formats.writers.density import density_contours
from errormaps.formats.writers.evaluated import Evaluated
from errormaps.formats.writers.maps.panel import Panel
from errormaps.formats.writers.reports import sections
from errormaps.formats.writers.reports.content import Block, Report, Text, heading, paragraphs
from errormaps.formats.writers.reports.origin import Origin
from errormaps.formats.writers.reports.sensitivity import evaluation_sensitivity
from errormaps.formats.writers.reports.tables import figure_table
from locator import ErrorMap, Scenario
from locator.inputs.scenario import is_biased
from locator.results.coverage import counts_efficiency
from locator.results.derived import opening_layer

# The conclusion names those that fail, and a longer table follows the map.
MOST_PLACES_ON_PAGE_ONE = 5


def evaluation_report(evaluated: Evaluated) -> Report:
    scenario, result = evaluated.scenario, evaluated.result
    title = evaluated.name or _("Layout of %(count)s stations") % {"count": f"{len(scenario.network):,}"}
    kind = _("Lightning location network: evaluation report")
    table, errors = coverage.coverage_table(scenario, result), coverage.error_sentences(result, scenario.settings)
    origin = Origin(kind, title, evaluated.created, evaluated.link, [evaluated.engine_version])
    key_places = sections.printed(key_place_parts(result.get("key_places"), scenario.settings))
    few_places = len(result.get("key_places") or ()) <= MOST_PLACES_ON_PAGE_ONE
    spread, sureness = evaluation_sensitivity(evaluated)
    first_page = [
        *origin.opening(),
        heading(_("Conclusion")),
        Text(run_on([_conclusion(scenario, result), spread]).strip(), "finding"),
        Text(basis(scenario), "note"),
        figure_table(table, 1.1, 10.5 if len(table[0]) < 5 else 9),
        *paragraphs(coverage.coverage_notes(scenario, result), "note"),
        *paragraphs([run_on(errors)] if errors else [], "body"),
        *(key_places if few_places else []),
        *sections.warning_list(coverage.warnings_of(result)),
    ]
    panel = Panel.of(evaluated.error_map, opening_layer(scenario.settings))
    blocks = sections.with_map(first_page, panel.contours.label, panel)
    blocks += [] if few_places else key_places
    blocks += sections.printed(sureness)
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
            "measure": measure.phrase(rows[0]["threshold_km"], scenario.settings),
            "figure": measure.text(rows[0]),
        }
    ]
    if (strokes := rows[0].get("stroke_fraction")) is not None:
        sentence = _("Of the recorded strokes, %(share)s fell in places that the model counts as covered.")
        if scenario.catalogue and scenario.catalogue.stroke_types == "cloud":
            sentence = _("Of the recorded cloud pulses, %(share)s lay in places that the model counts as covered.")
        sentences.append(sentence % {"share": figures.percent(strokes)})
    sentences += findings(scenario, result)
    if least := least_covered(result.get("districts") or ()):
        sentences.append(_("Least covered: %(districts)s.") % {"districts": least})
    return run_on(sentences + key_place_sentences(result.get("key_places")))


def further_layers(scenario: Scenario) -> list[str]:
    """Those beyond the opening layer that say something in this scenario."""
    settings = scenario.settings
    wanted = {
        settings.error_layer: counts_efficiency(settings),
        "detection_efficiency": scenario.models_efficiency,
        "flash_efficiency": settings.min_flash_efficiency,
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
