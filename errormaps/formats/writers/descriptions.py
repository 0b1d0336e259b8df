"""A scenario's settings, method and assumptions in words."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from errormaps.formats.writers.figures import clipped_note, exact
from locator import Scenario
from locator.inputs.parameters import NUMBERS, PARAMETERS, SENSOR_FIELDS
from locator.inputs.scenario import stations_needed
from locator.inputs.settings import value_of

METHOD_NAMES = {
    "linear": gettext_lazy("Linear (times only)"),
    "weighted": gettext_lazy("Weighted (operational)"),
    "bound": gettext_lazy("Cramér-Rao bound"),
}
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
        "Cramér-Rao bound: the least error that an unbiased processor could reach with these measurements. Nothing is "
        "simulated, and a real processor may do worse."
    ),
}


def settings_in_words(scenario: Scenario) -> dict[str, tuple[str, str | None]]:
    """Label and value by field. The value is None where the scenario makes no use of the setting."""
    settings, grid = scenario.settings, scenario.grid
    rows = [name for name in PARAMETERS if name in NUMBERS or name in SENSOR_FIELDS]
    extent = f"{latitude(grid.south)}–{latitude(grid.north)}, {longitude(grid.west)}–{longitude(grid.east)}"
    return {
        "method": (_("Method"), str(METHOD_NAMES[settings.method])),
        **{field: (label_of(field), _worded(scenario, field)) for field in rows},
        "grid": (_("Grid"), extent),
        "grid.step_deg": (label_of("grid.step_deg"), f"{exact(grid.step_deg)}° ({grid.shape[0]} × {grid.shape[1]})"),
    }


def _worded(scenario: Scenario, field: str) -> str | None:
    network, settings, parameter = scenario.network, scenario.settings, PARAMETERS[field]
    value = stations_needed(network, settings) if field == "min_stations" else value_of(settings, field)
    if parameter.methods and settings.method not in parameter.methods and not parameter.blank:
        return None
    own = sum(getattr(station, field) is not None for station in network) if parameter.own else 0
    if own == len(network) or (own and not parameter.shared):
        if field == "threshold_ka" and not settings.detection:
            return None
        return _("set for each station") if own == len(network) else _("set for some stations")
    if value is None and not parameter.blank:
        return None
    text = _(parameter.blank) if value is None else quantity(field, value)
    if "." in field and value == parameter.default:
        return _("%(value)s (assumed)") % {"value": text}
    return _("%(value)s, unless a station has its own") % {"value": text} if own else text


def label_of(field: str) -> str:
    return _(PARAMETERS[field].label)


def settings_sentence(scenario: Scenario) -> str:
    pairs = [pair(label, value) for label, value in settings_in_words(scenario).values() if value]
    return " · ".join(pairs)


def coverage_notes(scenario: Scenario, coverages: Sequence[Mapping[str, Any]]) -> list[str]:
    """What a reader must know before quoting the areas."""
    notes = [clipped_note()] if any(coverage["clipped"] for coverage in coverages) else []
    return notes + counting_notes(scenario)


def counting_notes(scenario: Scenario) -> list[str]:
    """Which ground the areas count."""
    notes = [_("Areas and radii include the ground outside the region.")] if scenario.region else []
    if detection := scenario.settings.detection:
        note = _("Only cells with a detection efficiency of at least %(share)s count as covered.")
        notes.append(note % {"share": f"{exact(100 * detection.min_efficiency)}%"})
    return notes


def pair(label: str, value: str) -> str:
    return _("%(label)s: %(value)s") % {"label": label, "value": value}


def quantity(field: str, value: float) -> str:
    if PARAMETERS[field].integer:
        return str(value)
    if field.endswith("efficiency"):
        return f"{exact(100 * value)}%"
    return f"{exact(value)} {PARAMETERS[field].unit}".replace(" °", "°").strip()


def latitude(lat: float) -> str:
    return f"{exact(abs(lat))}°{'N' * (lat > 0)}{'S' * (lat < 0)}"


def longitude(lon: float) -> str:
    return f"{exact(abs(lon))}°{'E' * (0 < lon < 180)}{'W' * (-180 < lon < 0)}"


def method_paragraphs(scenarios: Sequence[Scenario]) -> list[str]:
    used = dict.fromkeys(scenario.settings.method for scenario in scenarios)
    return [
        *(str(METHODS[method]) for method in used),
        _(
            "The covered area is the true area of the cells whose mean error is under a threshold. The equivalent "
            "radius is that of a circle of the same area. A cell cannot be located where too few stations hear it, or "
            "where fewer than half of its detected strokes give a fix."
        ),
    ]


def assumptions(scenarios: Sequence[Scenario]) -> list[str]:
    found = [
        _(
            "These figures come from a model, not from measurements. Terrain, ground conductivity and the height of "
            "the source are not modelled, and they can make real errors larger."
        ),
        _(
            "Every station is working. Its errors are independent and Gaussian, with no bias; the timing and bearing "
            "errors given are standard deviations."
        ),
    ]
    plain = [scenario for scenario in scenarios if not scenario.settings.detection]
    if not all(map(has_ranges, plain)):
        found.append(_("Without a range or a detection model, every station hears every stroke, however far or weak."))
    if any(map(has_ranges, plain)):
        found.append(_("Without a detection model, a station hears every stroke within its range, and none beyond."))
    if len(plain) < len(scenarios):
        found.append(
            _(
                "The detection model takes peak currents to be lognormal, and a station to hear those above a "
                "threshold that grows with distance. A cell is covered only if it also reaches the efficiency needed. "
                "The default values, marked as assumed, are assumptions and were not measured on any network."
            )
        )
    return [*found, _("No compliance with any standard is claimed.")]


def has_ranges(scenario: Scenario) -> bool:
    return bool(scenario.settings.range_km or any(station.range_km for station in scenario.network))
