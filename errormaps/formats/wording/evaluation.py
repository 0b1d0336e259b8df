"""What a page shows of an evaluation, a preview or one point."""

import math
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from errormaps.formats.wording import coverage, figures
from errormaps.formats.wording.assumptions import basis_parts, settings_parts
from errormaps.formats.wording.descriptions import METHOD_NAMES, pair, position
from errormaps.formats.wording.districts import district_parts
from errormaps.formats.wording.parts import Headline, Part, Sentence, sentences
from locator import Scenario, Settings
from locator.presets import preset_of

Json = Mapping[str, Any]


def evaluation_shown(scenario: Scenario, result: Json | None) -> dict[str, list[Part]]:
    if result is None:
        return {"settings": settings_parts(scenario)}
    rows = coverage.rows_of(result)
    measures = coverage.measures_of(rows, whole_map=coverage.shows_whole_map(scenario))
    leading = "region_fraction" if result["region"] else "equivalent_radius_km"
    headlines = list[Part]()
    for row in rows:
        km = row["threshold_km"]
        facts = [(one.label, one.text(row)) for one in measures if one.field != leading] + published(scenario, km)
        headlines.append(Headline(coverage.title_of(km), *coverage.leading_figure(row), facts, figures.exact(km)))
    notes = coverage.error_sentences(result) + coverage.page_notes(measures, rows)
    return {
        "headlines": headlines,
        "basis": basis_parts(scenario),
        "districts": district_parts([""], [result.get("districts") or []]),
        "notes": sentences(notes, "note"),
        "settings": settings_parts(scenario),
    }


def published(scenario: Scenario, threshold_km: float) -> list[tuple[str, str]]:
    """The paper's radius, where the scenario repeats one of its layouts."""
    preset = preset_of(scenario)
    if not preset or threshold_km not in preset.published_km:
        return []
    inferred = f" · {_('shape inferred')}" * preset.shape_inferred
    return [(_("Published"), f"{preset.published_km[threshold_km]:.2f} km{inferred}")]


def in_brief(station_count: int, method: str, row: Json | None) -> Sentence:
    """What tells evaluations of one name apart in a list. `row` is the first of `coverage`."""
    stations = ngettext("%(count)s station", "%(count)s stations", station_count) % {"count": station_count}
    covered = [pair(coverage.title_of(row["threshold_km"]), " ".join(coverage.leading_figure(row)))] if row else []
    return Sentence(" · ".join([*covered, stations, str(METHOD_NAMES[method][0])]), "note")


def point_headline(point: Json, settings: Settings) -> Headline:
    """`point` is the API's."""
    scatter, ellipse, shift = point.get("scatter") or {}, point["ellipse"], point["shift"]

    def error(km: float | None) -> str | None:
        return None if km is None else figures.distance(km)

    bias = None
    if shift and point["bias_km"]:
        azimuth = round(math.degrees(math.atan2(shift["east_km"], shift["north_km"]))) % 360
        bias = _("%(size)s toward %(azimuth)s°") % {"size": error(point["bias_km"]), "azimuth": azimuth}
    lowest_km, modelled = point["lowest_altitude_km"], settings.min_efficiency is not None
    facts = {
        _("RMS error"): error(point["rms_error_km"]),
        _("Bias"): bias,
        _("RMS vertical error"): error(point["vertical_error_km"]),
        _("Lowest altitude seen"): lowest_km is not None and f"{figures.fixed(lowest_km, 1)} km",
        _("Median error"): error(scatter.get("median_km")),
        _("95th percentile"): error(scatter.get("p95_km")),
        # xgettext:no-python-format
        _("50% ellipse"): ellipse and f"{error(ellipse['semi_major_km'])} × {error(ellipse['semi_minor_km'])}",
        _("Ellipse azimuth"): ellipse and f"{ellipse['azimuth_deg']:.0f}°",
        _("Detection efficiency"): modelled and figures.percent(point["detection_efficiency"]),
        _("Strokes located"): figures.percent(point["located_fraction"]),
        _("Stations in range"): str(point["stations_in_range"]),
    }
    mean = error(point["mean_error_km"])
    figure = (mean, _("mean error")) if mean else (_("Cannot locate"), "")
    return Headline(position(point["lat"], point["lon"]), *figure, [(k, text) for k, text in facts.items() if text])
