"""What a page shows of an evaluation, a preview or one point."""

import math
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from errormaps.formats.wording import coverage, figures
from errormaps.formats.wording.assumptions import basis_parts, settings_parts
from errormaps.formats.wording.descriptions import METHOD_NAMES, error_name, pair, position, with_figure
from errormaps.formats.wording.districts import district_parts, passing
from errormaps.formats.wording.key_places import key_place_parts
from errormaps.formats.wording.parts import Headline, Part, Sentence, sentences
from locator import Scenario, Settings
from locator.inputs.layers import ALL_LAYERS, DERIVED_LAYERS
from locator.presets import preset_of
from locator.results.coverage import counts_efficiency

Json = Mapping[str, Any]


def evaluation_shown(scenario: Scenario, result: Json | None) -> dict[str, list[Part]]:
    if result is None:
        return {"settings": settings_parts(scenario)}
    rows = coverage.rows_of(result)
    measures = coverage.measures_of(rows, whole_map=coverage.shows_whole_map(scenario))
    leading = "region_fraction" if result["region"] else "equivalent_radius_km"
    settings, headlines = scenario.settings, list[Part]()
    for row in rows:
        km = row["threshold_km"]
        facts = coverage.reasons(row, settings)
        facts += [(one.label, one.text(row)) for one in measures if one.field != leading] + published(scenario, km)
        if row is rows[0]:
            facts += coverage.efficiencies(result["region"])
        facts += passing(result.get("districts"), km, settings)
        figure = coverage.leading_figure(row, settings)
        headlines.append(Headline(coverage.title_of(km, settings), *figure, facts, figures.exact(km)))
    notes = coverage.error_sentences(result, settings) + coverage.page_notes(measures, rows)
    return {
        "headlines": headlines,
        "basis": basis_parts(scenario),
        "key_places": key_place_parts(result.get("key_places"), settings),
        "districts": district_parts([""], [result.get("districts") or []]),
        "notes": sentences(notes, "note"),
        "settings": settings_parts(scenario),
    }


def findings(scenario: Scenario, result: Json) -> list[str]:
    """What the page has among its first headline's facts, as sentences."""
    settings, row = scenario.settings, result["coverage"][0]
    facts = coverage.efficiencies(result["region"]) + passing(result.get("districts"), row["threshold_km"], settings)
    return coverage.reasons_sentence(row, settings) + [_("%(fact)s.") % {"fact": pair(*fact)} for fact in facts]


def published(scenario: Scenario, threshold_km: float) -> list[tuple[str, str]]:
    """The paper's radius, where the scenario repeats one of its layouts."""
    preset = preset_of(scenario)
    if not preset or threshold_km not in preset.published_km:
        return []
    inferred = f" · {_('shape inferred')}" * preset.shape_inferred
    return [(_("Published"), f"{preset.published_km[threshold_km]:.2f} km{inferred}")]


def in_brief(station_count: int, settings: Settings, row: Json | None) -> Sentence:
    """What tells evaluations of one name apart in a list. `row` is the first of `coverage`."""
    words = [
        row
        and pair(coverage.title_of(row["threshold_km"], settings), " ".join(coverage.leading_figure(row, settings))),
        ngettext("%(count)s station", "%(count)s stations", station_count) % {"count": station_count},
        _("fitted sensors") if settings.fitted_by else _("assumed sensors"),
        str(METHOD_NAMES[settings.method][0]),
    ]
    return Sentence(" · ".join(word for word in words if isinstance(word, str)), "note")


def point_headline(point: Json, scenario: Scenario) -> Headline:
    """`point` is the API's."""
    scatter, ellipse, shift = point.get("scatter") or {}, point["ellipse"], point["shift"]

    def error(km: float | None) -> str | None:
        return None if km is None else figures.distance(km)

    bias = None
    if shift and point["bias_km"]:
        azimuth = round(math.degrees(math.atan2(shift["east_km"], shift["north_km"]))) % 360
        bias = _("%(size)s toward %(azimuth)s°") % {"size": error(point["bias_km"]), "azimuth": azimuth}
    settings, lowest_km, modelled = scenario.settings, point["lowest_altitude_km"], scenario.models_efficiency
    by_median = settings.error_measure == "median"
    facts = {
        with_figure(_("Target"), figures.length(settings.thresholds_km[0])): counts_efficiency(settings)
        and _(ALL_LAYERS["shortfall"].classes[point["shortfall"]]),
        _("Mean error"): by_median and error(point["mean_error_km"]),
        _("RMS error"): error(point["rms_error_km"]),
        _("Bias"): bias,
        _("RMS vertical error"): error(point["vertical_error_km"]),
        _("Lowest altitude seen"): lowest_km is not None and f"{figures.fixed(lowest_km, 1)} km",
        _("Median error"): not by_median and error(scatter.get("median_km")),
        _("95th percentile"): error(scatter.get("p95_km")),
        # xgettext:no-python-format
        _("50% ellipse"): ellipse and f"{error(ellipse['semi_major_km'])} × {error(ellipse['semi_minor_km'])}",
        _("Ellipse azimuth"): ellipse and f"{ellipse['azimuth_deg']:.0f}°",
        _("Detection efficiency"): modelled and figures.percent(point["detection_efficiency"]),
        _("Flash efficiency"): modelled
        and point["flash_efficiency"] is not None
        and figures.percent(point["flash_efficiency"]),
        _("Strokes located"): figures.percent(point["located_fraction"]),
        _("Stations in range"): str(point["stations_in_range"]),
    }
    for name, layer in DERIVED_LAYERS.items():
        if not layer.classes and point.get(name) is not None:
            facts[_(layer.menu_label or layer.label)] = figures.with_unit(name, figures.significant(point[name]))
    leading = error(point[settings.error_layer])
    figure = (leading, error_name(settings)) if leading else (_("Cannot locate"), "")
    return Headline(position(point["lat"], point["lon"]), *figure, [(k, text) for k, text in facts.items() if text])
