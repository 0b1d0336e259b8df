"""How much is covered, in tables and sentences. Every file takes its names for these quantities from here.

With a region its share leads, "covered area" is the area inside it, and the figures of the whole map come last.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from django.utils.translation import gettext as _

from errormaps.formats.wording import figures
from errormaps.formats.wording.descriptions import error_name, pair, target_of
from locator import Scenario, Settings
from locator.inputs.layers import LAYERS
from locator.results.advice import TEMPLATES
from locator.results.coverage import REASONS, counts_efficiency, requirements

Json = Mapping[str, Any]
CATALOGUE_CAVEAT = "catalogue_undercounts"


@dataclass(frozen=True)
class Measure:
    """One quantity of an API's `coverage` row that `measured` has completed."""

    field: Literal[
        "region_fraction",
        "stroke_fraction",
        "corrected_stroke_fraction",
        "covered_km2",
        "area_km2",
        "equivalent_radius_km",
    ]
    label: str

    @property
    def is_share(self) -> bool:
        return self.field.endswith("fraction")

    def text(self, row: Json) -> str:
        if (value := row.get(self.field)) is None:
            return figures.MISSING
        writers: dict[str, Callable[[Json], str]] = {"area_km2": figures.area, "equivalent_radius_km": figures.radius}
        if self.field in writers:
            return writers[self.field](row)
        return figures.percent(value) if self.is_share else figures.square_km(value)

    def change(self, before: Json, after: Json) -> str:
        """Where one of the two is a lower bound, so is the change, or it is an upper bound."""
        first, second = before.get(self.field), after.get(self.field)
        if self.is_share or first is None or second is None:
            return figures.points(first, second)
        if self.field == "equivalent_radius_km":
            text = figures.radius_change(first, second)
        else:
            text = figures.square_km_change(first, second)
        if self.field == "covered_km2":
            return text
        if before["clipped"] and after["clipped"]:
            return f"({text})"
        return f"≥ {text}" if after["clipped"] else f"≤ {text}" if before["clipped"] else text

    def phrase(self, threshold_km: float, settings: Settings) -> str:
        """The quantity in full, to stand in a sentence."""
        if _is_plain(settings):
            phrases = {
                "region_fraction": _("the share of %(region)s with a mean location error %(under)s"),
                "stroke_fraction": _(
                    "the share of recorded strokes that fell where the mean location error is %(under)s"
                ),
                "": _("the area with a mean location error %(under)s"),
            }
        else:
            phrases = {
                "region_fraction": _("the share of %(region)s that meets the target (%(target)s)"),
                "stroke_fraction": _("the share of recorded strokes that fell where the target is met (%(target)s)"),
                "": _("the area that meets the target (%(target)s)"),
            }
        words = {"under": figures.under(threshold_km), "target": target_of(threshold_km, settings)}
        return phrases.get(self.field, phrases[""]) % (words | {"region": region_of(settings)})


def _is_plain(settings: Settings) -> bool:
    """Whether the mean error alone decides, as in the paper."""
    return [one.layer for one in requirements(settings, 1)] == ["mean_error_km"]


def region_of(settings: Settings) -> str:
    return settings.region_name or _("the region")


def measured(coverage: Json, region_km2: float | None) -> dict[str, Any]:
    """The row with `covered_km2`, its area inside the region, and with the region's own."""
    share = coverage["region_fraction"]
    covered_km2 = None if share is None or region_km2 is None else share * region_km2
    return {**coverage, "covered_km2": covered_km2, "region_km2": region_km2}


def title_of(threshold_km: float, *settings: Settings) -> str:
    """It names all that is counted. Of layouts that are judged differently it can only name the threshold."""
    targets = {target_of(threshold_km, one) for one in settings}
    if len(targets) != 1 or _is_plain(settings[0]):
        return _("Error under %(threshold)s") % {"threshold": figures.length(threshold_km)}
    target = targets.pop()
    return target[0].upper() + target[1:]


def leading_figure(row: Json, settings: Settings) -> tuple[str, str]:
    """With a region its share, and without one the equivalent radius; and the words that follow it."""
    if row["region_fraction"] is None:
        return figures.radius(row).removesuffix(" km"), _("km radius")
    return figures.percent(row["region_fraction"]), _("of %(region)s") % {"region": region_of(settings)}


def reasons(row: Json, settings: Settings) -> list[tuple[str, str]]:
    """How much fails for each reason, where there are two."""
    if row.get("fails_both_fraction") is None or not counts_efficiency(settings):
        return []
    labels = {
        "efficiency": _("Fails on efficiency alone"),
        "error": _("Fails on error alone"),
        "both": _("Fails on both"),
    }
    shares = [(label, figures.percent(row[f"fails_{reason}_fraction"])) for reason, label in labels.items()]
    whole = _("%(share)s of the map") if row["region_fraction"] is None else "%(share)s"
    return [(label, whole % {"share": share}) for label, share in shares]


def reasons_sentence(row: Json, settings: Settings) -> list[str]:
    """The same in one sentence, or none."""
    if not reasons(row, settings):
        return []
    shares = {reason: figures.percent(row[f"fails_{reason}_fraction"]) for reason in REASONS if reason}
    sentence = _(
        "Of %(whole)s, %(efficiency)s fails on efficiency alone, %(error)s on error alone and %(both)s on both."
    )
    return [sentence % (shares | {"whole": _("the map") if row["region_fraction"] is None else region_of(settings)})]


def efficiencies(area: Json | None) -> list[tuple[str, str]]:
    """The means of a result's `region`, where they are modelled."""
    labels = {"detection_efficiency": _("Mean detection efficiency"), "flash_efficiency": _("Mean flash efficiency")}
    return [
        (label, figures.percent(area[name])) for name, label in labels.items() if area and area.get(name) is not None
    ]


def rows_of(result: Json) -> list[dict[str, Any]]:
    """An evaluation's rows, one for each threshold."""
    return [measured(coverage, result["region"] and result["region"]["area_km2"]) for coverage in result["coverage"]]


def shows_whole_map(scenario: Scenario) -> bool:
    """A grid that is fitted to the region says nothing of the ground beyond it."""
    return not scenario.region or scenario.region.districts is None


def at_threshold(coverages: Sequence[Json], threshold_km: float) -> Json:
    return next(coverage for coverage in coverages if coverage["threshold_km"] == threshold_km)


def measures_of(rows: Sequence[Json], *, whole_map: bool) -> list[Measure]:
    """The quantities to show for these rows, the leading one first."""
    shares = [
        Measure("stroke_fraction", _("Share of strokes")),
        Measure("corrected_stroke_fraction", _("Share of strokes, allowing for those missed")),
    ]
    strokes = [one for one in shares if any(row.get(one.field) is not None for row in rows)]
    if all(row["region_fraction"] is None for row in rows):
        return [
            Measure("area_km2", _("Covered area")),
            *strokes,
            Measure("equivalent_radius_km", _("Equivalent radius")),
        ]
    inside = [Measure("region_fraction", _("Share of the region")), *strokes, Measure("covered_km2", _("Covered area"))]
    if not whole_map:
        return inside
    whole = _("Area, whole map"), _("Equivalent radius, whole map")
    return [*inside, Measure("area_km2", whole[0]), Measure("equivalent_radius_km", whole[1])]


def coverage_table(scenario: Scenario, result: Json) -> list[list[str]]:
    """An evaluation's: a header and a row for each threshold."""
    rows = rows_of(result)
    measures = measures_of(rows, whole_map=shows_whole_map(scenario))
    return [
        [_(LAYERS[scenario.settings.error_layer].label), *(measure.label for measure in measures)],
        *([figures.under(row["threshold_km"]), *(measure.text(row) for measure in measures)] for row in rows),
    ]


def coverage_lines(scenario: Scenario, result: Json) -> list[str]:
    """`coverage_table` where there is no room for a table."""
    header, *rows = coverage_table(scenario, result)
    lines = [" · ".join(map(pair, header, row)) for row in rows]
    return lines + reasons_sentence(result["coverage"][0], scenario.settings)


def measure_notes(measures: Sequence[Measure], rows: Sequence[Json]) -> list[str]:
    """What a reader must know before quoting these quantities."""
    fields, notes = {measure.field for measure in measures}, []
    if {"covered_km2", "area_km2"} <= fields:
        notes.append(
            _("The covered area lies inside the region. Figures for the whole map count ground outside it too.")
        )
    if "area_km2" in fields and any(row["clipped"] for row in rows):
        notes.append(_("≥ marks an area that reaches the edge of the grid: the true figure is larger."))
    if "stroke_fraction" in fields:
        notes.append(_(TEMPLATES[CATALOGUE_CAVEAT]))
    return notes


def page_notes(measures: Sequence[Measure], rows: Sequence[Json]) -> list[str]:
    """A page has the catalogue's caveat among its warnings, and no chapter on the method."""
    notes = measure_notes([one for one in measures if one.field != "stroke_fraction"], rows)
    if any(one.field == "equivalent_radius_km" for one in measures):
        notes.append(_("The radius is the equivalent radius: that of a circle with the same area."))
    return notes


def warnings_of(result: Json, layout: str = "") -> list[str]:
    """Less the one that `measure_notes` puts beside the figures. In a study, `layout` names the one that was mapped."""
    return [
        pair(layout, warning["message"]) if layout and warning["code"] in TEMPLATES else warning["message"]
        for warning in result["warnings"]
        if warning["code"] != CATALOGUE_CAVEAT
    ]


def counting_notes(scenario: Scenario) -> list[str]:
    """What else a cell needs to count as covered."""
    notes = {
        "median_error_km": _("The error is the median miss of a cell's strokes."),
        "vertical_error_km": _("Only cells with an RMS vertical error within %(limit)s count as covered."),
        "detection_efficiency": _("Only cells with a detection efficiency of at least %(share)s count as covered."),
        "flash_efficiency": _("Only cells with a flash efficiency of at least %(share)s count as covered."),
    }
    return [
        notes[one.layer] % dict.fromkeys(("share", "limit"), figures.with_unit(one.layer, one.limit))
        for one in requirements(scenario.settings, 1)
        if one.layer in notes
    ]


def coverage_notes(scenario: Scenario, result: Json) -> list[str]:
    """Those that go with `coverage_table`."""
    rows = rows_of(result)
    return measure_notes(measures_of(rows, whole_map=shows_whole_map(scenario)), rows) + counting_notes(scenario)


def error_sentences(result: Json, settings: Settings) -> list[str]:
    """The errors in the region, or without one over the grid."""
    if not (region := result["region"]):
        sentence = _(
            "Over the located cells of the grid, the %(error)s is %(min)s to %(max)s, with a median of %(median)s."
        )
        return _filled(sentence, result["error_km"], error=error_name(settings))
    sentence = _("The region measures %(area)s, and strokes can be located, however roughly, in %(share)s of it.")
    sentence %= {"area": figures.square_km(region["area_km2"]), "share": figures.percent(region["located_fraction"])}
    errors = _("There, the median error is %(median)s, the 95th percentile %(p95)s and the worst %(max)s.")
    return [sentence, *_filled(errors, region["error_km"])]


def _filled(sentence: str, errors_km: Json, **words: str) -> list[str]:
    if errors_km["min"] is None:
        return []
    return [sentence % (words | {name: figures.distance(km) for name, km in errors_km.items()})]
