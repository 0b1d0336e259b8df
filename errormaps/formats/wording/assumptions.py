"""What a scenario's figures rest on, in sentences. Each is given only where it is true."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from errormaps.formats.wording.coverage import counting_notes
from errormaps.formats.wording.descriptions import (
    basis_sentence,
    has_ranges,
    is_sometimes_down,
    lettered,
    settings_in_words,
    target_of,
)
from errormaps.formats.wording.parts import Headline, Part, sentences
from locator import Scenario
from locator.inputs.scenario import has_offsets, is_biased

METHODS = {
    "linear": gettext_lazy(
        "Linear method: strokes are simulated at the centre of each cell, with Gaussian timing noise at each station, "
        "and located by least squares over all pairs of stations, as in Zhang, Meng, Lü, Yao and Zhang (2009), Journal "
        "of Applied Meteorological Science. A cell's error is the mean distance between the fixes and the stroke."
    ),
    "weighted": gettext_lazy(
        "Weighted method: strokes are simulated at the centre of each cell, with Gaussian noise on each arrival time "
        "and bearing, and located on the WGS-84 ellipsoid by weighted least squares, as an operational processor does. "
        "A cell's error is the mean distance between the fixes and the stroke."
    ),
    "bound": gettext_lazy(
        "Cramér-Rao bound: the least error that an unbiased processor could reach with these measurements. No fix is "
        "simulated, and a real processor may do worse."
    ),
}


def basis(scenario: Scenario) -> str:
    """It goes straight under a figure."""
    return _("Modelled, not measured. %(settings)s") % {"settings": basis_sentence(scenario)}


def cautions(scenario: Scenario) -> list[str]:
    """The assumptions that a reader of the figures must not overlook."""
    settings, found = scenario.settings, []
    if settings.detection and not settings.fitted_by:
        found.append(
            _(
                "The detection defaults are assumptions, not measurements. Use your own network's figures if you "
                "have them."
            )
        )
    if missed := scenario.missed_strokes:
        sentence = _(
            "To allow for those missed, a recorded stroke counts for 1 ÷ the old network's fitted efficiency at its "
            "place, and for %(cap)s strokes at most. Where that network located nothing, nothing is counted."
        )
        found.append(sentence % {"cap": f"{missed.max_weight:g}"})
    if settings.vhf and scenario.terrain:
        found.append(
            _(
                "The terrain hides sources from a station; no signal bends over a ridge. No measurement has checked "
                "these shadows."
            )
        )
    if is_biased(scenario.network, settings, scenario.terrain):
        found.append(
            _(
                "These errors are those of a processor that corrects nothing for the ground or the offsets. "
                "No measurement has checked them."
            )
        )
    return found


def basis_parts(*scenarios: Scenario) -> list[Part]:
    """What the figures of one layout or several rest on. Where they count different things, it says what."""
    unlike = len({target_of(1, one.settings) for one in scenarios}) > 1
    return [
        *sentences(lettered([[basis(one)] for one in scenarios]), "basis"),
        *sentences(lettered([counting_notes(one) for one in scenarios]) if unlike else [], "note"),
        *sentences(lettered([cautions(one) for one in scenarios]), "caution"),
    ]


def settings_parts(scenario: Scenario) -> list[Part]:
    """Every setting that has an effect, and every assumption."""
    facts = [(label, value) for label, value in settings_in_words(scenario).values() if value]
    return [Headline("", facts=facts), *sentences(assumptions(scenario), "note")]


def method_paragraphs(scenario: Scenario) -> list[str]:
    if scenario.region:
        covered = _(
            "A cell is covered where it meets the target: %(target)s. The covered area is the true area of such "
            "cells inside the region, and a share is that area divided by the region's or the district's. Ground "
            "beyond the grid counts as not covered."
        )
    else:
        covered = _("The covered area is the true area of the cells that meet the target: %(target)s.")
    return [
        str(METHODS[scenario.settings.method]),
        *[_("Here the median of those distances counts in place of their mean, which a few poor fixes would rule.")]
        * (scenario.settings.error_measure == "median"),
        covered % {"target": target_of(scenario.settings.thresholds_km[0], scenario.settings)},
        _(
            "The equivalent radius is that of a circle of the same area. A cell cannot be located where too few "
            "stations hear it, or where fewer than half of its detected strokes give a fix."
        ),
    ]


def assumptions(scenario: Scenario) -> list[str]:
    return [
        _("These figures come from a model, not from measurements. No compliance with any standard is claimed."),
        *(_aloft(scenario) if scenario.settings.aloft else _ground(scenario)),
        *_sensors(scenario),
        _(
            "The stations' clock and bearing offsets are left uncorrected. They shift the fixes, and the errors "
            "include that shift."
        )
        if has_offsets(scenario.network, scenario.settings)
        else _("No clock or bearing offset enters these figures."),
        _hearing(scenario),
        *_catalogue(scenario),
        *_boundaries(scenario),
    ]


def _sensors(scenario: Scenario) -> list[str]:
    settings, detection = scenario.settings, scenario.settings.detection
    is_down = is_sometimes_down(scenario)
    said = {
        _(
            "The sensors' values were fitted to the network's own records, and hold for the days of those records. "
            "Sensors and their settings change."
        ): settings.fitted_by,
        _(
            "The sensors' values are assumed. An audit of the network's own records would fit them."
        ): not settings.fitted_by,
        _("Every station is working, unless it is said to be down."): not is_down,
        _(
            "Each station works for its share of the time, independently of the others. Storms that cut the power or "
            "the links of several at once are not modelled."
        ): is_down,
        _(
            "Random errors are independent and Gaussian; the timing and bearing errors given are standard deviations."
        ): True,
        _("Neighbours' stations count in every figure, as if their data were shared in full."): any(
            one.fixed for one in scenario.network
        ),
        _(
            "Stations miss strokes independently of one another. Real misses go together more, so real efficiencies "
            "may be lower."
        ): detection and (detection.threshold_spread or detection.saturation_ka),
        _("A fix whose ellipse is too large is dropped, and its stroke counts as undetected."): settings.max_ellipse_km,
        _(
            "A flash is detected if any of its strokes is. Their currents are taken to be independent, though first "
            "strokes are really stronger."
        ): detection,
    }
    return [sentence for sentence, holds in said.items() if holds]


def _boundaries(scenario: Scenario) -> list[str]:
    if not scenario.region:
        return []
    if not scenario.region.source:
        return [_("The boundaries came with the plan, which does not record their source or date.")]
    return [_("Source of the boundaries: %(source)s.") % {"source": scenario.region.source}]


def _ground(scenario: Scenario) -> list[str]:
    terrain, conductive = bool(scenario.terrain), bool(scenario.settings.conductivity_s_per_m)
    left_out = {
        (False, False): _(
            "Terrain, ground conductivity and the height of the source are not modelled, and they can make real "
            "errors larger."
        ),
        (False, True): _(
            "Terrain and the height of the source are not modelled, and they can make real errors larger."
        ),
        (True, False): _(
            "Ground conductivity and the height of the source are not modelled, and they can make real errors larger."
        ),
        (True, True): _("The height of the source is not modelled, and it can make real errors larger."),
    }
    over_terrain = _(
        "A signal takes the shortest way over the terrain, like a string pulled tight, and so comes late. Ground for "
        "which the terrain has no heights adds no delay."
    )
    over_ground = _(
        "The ground has one conductivity everywhere. The delay over it is assumed, and may be half or twice as "
        "large, depending on which point of the waveform a sensor times."
    )
    unchecked = _(
        "The errors from these delays are those of a processor that corrects none of them. No measurement has "
        "checked them."
    )
    delays = [over_terrain] * terrain + [over_ground] * conductive
    return [*delays, *[unchecked] * bool(delays), left_out[terrain, conductive]]


def _aloft(scenario: Scenario) -> list[str]:
    shadows = scenario.terrain and scenario.settings.vhf
    return [
        _(
            "Sources lie at the altitude given, and their height is solved for too. Rays are straight, and the ground "
            "does not delay them. The location error is horizontal; the vertical error is given apart, and says little "
            "far outside the network."
        ),
        _("The terrain hides the sources that lie behind it. Buildings and trees are not modelled.")
        if shadows
        else _("No hill or building hides a source from a station."),
    ]


def _catalogue(scenario: Scenario) -> list[str]:
    if not (catalogue := scenario.catalogue):
        return []
    sentence = _(
        "Shares of strokes count %(count)s recorded strokes, and assume that lightning will fall as it did then."
    )
    notes = [sentence % {"count": f"{catalogue.on(scenario.grid, scenario.region).total:,}"}]
    types = {
        "ground": _("Cloud pulses were left out of the catalogue."),
        "cloud": _("The catalogue holds cloud pulses alone, so these “strokes” are not ground strokes."),
        "both": _("The catalogue's cloud pulses count as strokes."),
    }
    return notes + ([types[catalogue.stroke_types]] if catalogue.stroke_types in types else [])


def _hearing(scenario: Scenario) -> str:
    if scenario.settings.vhf:
        return _(
            "A VHF station hears a source above its horizon whose signal reaches its threshold. The law of source "
            "powers was fitted in West Texas, and is an assumption elsewhere. Real stations join only 75 to 90 percent "
            "of strong sources; the model assumes all."
        )
    if scenario.settings.detection:
        return _(
            "The detection model takes peak currents to be lognormal, and a station to hear those above a "
            "threshold that grows with distance. A cell is covered only if it also reaches the efficiency needed. "
            "The default values, marked as assumed, are assumptions and were not measured on any network."
        )
    if has_ranges(scenario):
        return _("Without a detection model, a station hears every stroke within its range, and none beyond.")
    return _("Without a range or a detection model, every station hears every stroke, however far or weak.")
