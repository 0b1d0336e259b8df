"""A scenario's settings in words."""

from collections import Counter
from collections.abc import Iterable, Sequence

from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from errormaps.formats.wording.figures import exact, length, with_unit
from locator import Scenario, Settings, Station
from locator.inputs.parameters import NUMBERS, PARAMETERS, SENSOR_FIELDS
from locator.inputs.scenario import bearing_offset_deg, has_bearings, misses_strokes, stations_needed
from locator.inputs.settings import value_of
from locator.results.coverage import requirements

# Each method's name, and a line of help.
METHOD_NAMES = {
    "linear": (gettext_lazy("Linear (times only)"), gettext_lazy("The 2009 paper's solver. Needs four stations.")),
    "weighted": (
        gettext_lazy("Weighted (operational)"),
        gettext_lazy("Simulates an operational processor, with times and any bearings."),
    ),
    "bound": (
        gettext_lazy("Cramér-Rao bound"),
        gettext_lazy("The least error that any processor could reach. Fastest on large grids."),
    ),
}
LETTERS = "ABCD"
# The settings that stand beside every figure: always, and where they have a value.
SENSOR_SETTINGS = ("sensors", "method", "timing_error_us", "bearing_error_deg", "range_km", "hearing")
FURTHER_SETTINGS = ("availability", "neighbours", "source_altitude_km", "terrain", "conductivity_s_per_m")


def settings_in_words(scenario: Scenario) -> dict[str, tuple[str, str | None]]:
    """Label and value by field. The value is None where the scenario makes no use of the setting."""
    settings, grid = scenario.settings, scenario.grid
    rows = [name for name in PARAMETERS if name in NUMBERS or name in SENSOR_FIELDS]
    extent = f"{latitude(grid.south)}–{latitude(grid.north)}, {longitude(grid.west)}–{longitude(grid.east)}"
    terrain, catalogue = scenario.terrain, scenario.catalogue
    scope = [" – ".join(dict.fromkeys(catalogue.period))] if catalogue and catalogue.period else []
    types = {"ground": _("no cloud pulses"), "cloud": _("cloud pulses only"), "both": _("cloud pulses included")}
    scope += [types[catalogue.stroke_types]] if catalogue and catalogue.stroke_types in types else []
    hearing = _("VHF line of sight") if settings.vhf else _("by peak current") if settings.detection else _("not used")
    return {
        "method": (_("Method"), str(METHOD_NAMES[settings.method][0])),
        "sensors": (
            _("Sensor values"),
            _sensor_source(scenario),
        ),
        "neighbours": (
            _("Stations"),
            station_counts(scenario.network) if any(one.fixed for one in scenario.network) else None,
        ),
        "error_measure": (_("Error that counts"), error_name(settings)),
        "hearing": (_("Detection model"), hearing),
        **{field: (label_of(field), _worded(scenario, field)) for field in rows},
        "terrain": (_("Terrain"), _described(terrain.name, f"{terrain.step_arcsec:.3g}″") if terrain else None),
        "catalogue": (_("Stroke catalogue"), _described(catalogue.name, *scope) if catalogue else None),
        "grid": (_("Grid"), extent),
        "grid.step_deg": (label_of("grid.step_deg"), f"{exact(grid.step_deg)}° ({grid.shape[0]} × {grid.shape[1]})"),
    }


def station_counts(stations: Iterable[Station]) -> str:
    neighbours = Counter(bool(station.fixed) for station in stations)
    return _("%(own)s own and %(fixed)s of neighbours") % {"own": neighbours[False], "fixed": neighbours[True]}


def _sensor_source(scenario: Scenario) -> str:
    audit, catalogue = scenario.settings.fitted_by, scenario.catalogue
    if not audit:
        return _("assumed")
    # Only the audit's table of missed strokes shows that the plan still has the catalogue that was audited.
    if catalogue and scenario.missed_strokes and catalogue.name not in audit:
        return _("fitted to %(catalogue)s by audit %(audit)s") % {"catalogue": catalogue.name, "audit": audit}
    return _("fitted to records by audit %(audit)s") % {"audit": audit}


def _described(*parts: str) -> str:
    return ", ".join(filter(None, parts)) or _("given")


def _worded(scenario: Scenario, field: str) -> str | None:
    network, settings, parameter = scenario.network, scenario.settings, PARAMETERS[field]
    value = stations_needed(network, settings) if field == "min_stations" else value_of(settings, field)
    if not _counts(scenario, field):
        return None
    own = sum(getattr(station, field) is not None for station in network) if parameter.own else 0
    if own == len(network) or (own and not parameter.shared):
        return _("set for each station") if own == len(network) else _("set for some stations")
    if value is None and not parameter.blank:
        return None
    text = _(parameter.blank) if value is None else quantity(field, value)
    if "." in field and value == parameter.default and not field.endswith("efficiency"):
        return _("%(value)s (assumed)") % {"value": text}
    return _("%(value)s, unless a station has its own") % {"value": text} if own else text


def _counts(scenario: Scenario, field: str) -> bool:
    """Whether the setting has any effect here."""
    settings, parameter = scenario.settings, PARAMETERS[field]
    needs = {
        "threshold_ka": settings.detection,
        "threshold_dbm": settings.vhf,
        "noise_ka": settings.detection and has_bearings(scenario.network, settings),
        "availability": is_sometimes_down(scenario),
        "min_district_fraction": scenario.region and scenario.region.districts,
        "bearing_offset_deg": any(bearing_offset_deg(station, settings) for station in scenario.network),
        "altitude_m": settings.aloft,
        "source_altitude_km": settings.aloft,
        "max_vertical_error_km": settings.aloft,
        "conductivity_s_per_m": settings.conductivity_s_per_m and not settings.aloft,
    }
    by_method = not parameter.methods or settings.method in parameter.methods or parameter.blank
    if field in ("trials", "seed") and misses_strokes(scenario.network, settings):
        return True
    return bool(by_method and needs.get(field, True))


def label_of(field: str) -> str:
    return _(PARAMETERS[field].label)


def settings_sentence(scenario: Scenario) -> str:
    pairs = [pair(label, value) for label, value in settings_in_words(scenario).values() if value]
    return " · ".join(pairs)


def basis_sentence(scenario: Scenario) -> str:
    """The method and what is assumed of the sensors, to stand beside a figure."""
    words = settings_in_words(scenario)
    chosen = [words[field] for field in (*SENSOR_SETTINGS, *FURTHER_SETTINGS)]
    return " · ".join(pair(label, value) for label, value in chosen if value)


def error_name(settings: Settings) -> str:
    return _("median error") if settings.error_measure == "median" else _("mean error")


def target_of(threshold_km: float, settings: Settings) -> str:
    """All that a covered cell must meet, to stand in a sentence."""
    templates = {
        "mean_error_km": _("mean error under %(limit)s"),
        "median_error_km": _("median error under %(limit)s"),
        "vertical_error_km": _("RMS vertical error within %(limit)s"),
        "detection_efficiency": _("detection efficiency at least %(limit)s"),
        "flash_efficiency": _("flash efficiency at least %(limit)s"),
    }
    wanted = requirements(settings, threshold_km)
    return listed([templates[one.layer] % {"limit": with_unit(one.layer, one.limit)} for one in wanted])


def pair(label: str, value: str) -> str:
    return _("%(label)s: %(value)s") % {"label": label, "value": value}


def listed(items: list[str]) -> str:
    return ("、" if in_chinese() else ", ").join(items)


def with_figure(name: str, figure: str) -> str:
    return _("%(name)s (%(figure)s)") % {"name": name, "figure": figure}


def lettered(sentences: Sequence[Sequence[str]]) -> list[str]:
    """Every layout's sentences, once each. One that is not true of all says of which it is."""
    own = dict(zip(LETTERS, sentences, strict=False))
    whose = {text: [letter for letter in own if text in own[letter]] for texts in own.values() for text in texts}
    return [text if len(letters) == len(own) else pair(listed(letters), text) for text, letters in whose.items()]


def run_on(sentences: list[str]) -> str:
    """Chinese has no space after a full stop."""
    return " ".join(sentences).replace("。 ", "。")


def quantity(field: str, value: float) -> str:
    if PARAMETERS[field].integer:
        return str(value)
    if field.endswith(("efficiency", "availability", "fraction")):
        return f"{exact(100 * value)}%"
    if field.endswith("error_km"):
        return length(value)
    return f"{exact(value)} {PARAMETERS[field].unit}".replace(" °", "°").strip()


def position(lat: float, lon: float) -> str:
    return f"{latitude(round(lat, 4))} {longitude(round(lon, 4))}"


def latitude(lat: float) -> str:
    return f"{exact(abs(lat))}°{'N' * (lat > 0)}{'S' * (lat < 0)}"


def longitude(lon: float) -> str:
    return f"{exact(abs(lon))}°{'E' * (0 < lon < 180)}{'W' * (-180 < lon < 0)}"


def is_sometimes_down(scenario: Scenario) -> bool:
    usual = scenario.settings.availability
    return any((usual if station.availability is None else station.availability) < 1 for station in scenario.network)


def has_ranges(scenario: Scenario) -> bool:
    return bool(scenario.settings.range_km or any(station.range_km for station in scenario.network))


def in_chinese() -> bool:
    return (get_language() or "").startswith("zh")
