"""Locating recorded strokes, for the API and the command line."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext, gettext_lazy

from errormaps import Json
from errormaps.refusals import translate
from locator import Settings, Station
from locator.inputs.scenario import station_to_dict, stations_from_dicts
from locator.strokes import Calibration, Pulse, locate
from locator.strokes.advice import OFFSETS_ARE_RELATIVE
from locator.strokes.locating import METHODS
from locator.strokes.results import REASONS

# The command has no catalogue of its own.
BAD_ROWS = gettext_lazy("Fix these rows, or leave them out with --skip-bad-rows.")
SAME_FILE = gettext_lazy("One file is named twice. Give each input and output its own.")
NO_PLAN = gettext_lazy("Nothing was measured, so no plan was written.")
CARRIED_TO_PLAN = ("bearing_error_deg", "range_km", "source_altitude_km")


def settings_of(options: Mapping[str, Any]) -> Settings:
    """`options` are a request's fields other than its stations and pulses."""
    fields = {name: value for name, value in options.items() if name not in ("calibrate", "inactive")}
    return Settings(**{"method": METHODS[0], **fields})


def located_result(stations: list[Mapping[str, Any]], pulses: Sequence[Pulse], options: Mapping[str, Any]) -> Json:
    """As it is stored: in no language yet."""
    settings, network = settings_of(options), stations_from_dicts(stations)
    located = locate(network, pulses, settings, calibrate=options.get("calibrate", False))
    inactive = set(options.get("inactive", ()))
    return {
        "method": settings.method,
        "events": [event.to_dict() for event in located.events],
        "unmatched": [pulse.to_dict() for pulse in located.unmatched],
        "warnings": [
            {"code": code, "template": message.template, "params": dict(message.params)}
            for code, message in located.warnings.items()
        ],
        "calibration": located.calibration and _calibration_json(located.calibration, network, inactive, settings),
    }


def located_json(result: Json) -> Json:
    """The reply of POST locate/, in the reader's language."""
    reasons = {pulse["reason"] for pulse in result["unmatched"]}
    return result | {
        "reasons": {code: gettext(sentence) for code, sentence in REASONS.items() if code in reasons},
        "warnings": [
            {"code": one["code"], "message": translate(one["template"], one["params"]), "details": one["params"]}
            for one in result["warnings"]
        ],
        "calibration": result["calibration"] and result["calibration"] | {"note": gettext(OFFSETS_ARE_RELATIVE)},
    }


def _calibration_json(calibration: Calibration, network: list[Station], inactive: set[str], settings: Settings) -> Json:
    measured = {station.name: station for station in calibration.network}
    off = inactive | {clock.name for clock in calibration.stations if not clock.pulses}
    return {
        "timing_error_us": calibration.timing_error_us,
        "stations": [dict(vars(clock)) for clock in calibration.stations],
        "strokes": calibration.strokes,
        "shift_km": calibration.shift_km,
        "plan": {
            "stations": [station_to_dict(station) for station in calibration.network if station.name not in off],
            "method": METHODS[0],
            "timing_error_us": calibration.timing_error_us,
            **{name: value for name in CARRIED_TO_PLAN if (value := getattr(settings, name)) is not None},
        },
        "left_out": [station_to_dict(measured.get(one.name, one)) for one in network if one.name in off],
    }


def account(reply: Mapping[str, Any], pulse_count: int, most_listed: int) -> list[str]:
    """The outcome in words, for a reply whose unmatched pulses have their `row` in a file."""
    unmatched = reply["unmatched"]
    counts = {
        "pulses": pulse_count,
        "events": len(reply["events"]),
        "ambiguous": sum(event["ambiguous"] for event in reply["events"]),
        "unmatched": len(unmatched),
    }
    summary = gettext("Pulses: %(pulses)d. Strokes: %(events)d (ambiguous: %(ambiguous)d). Unmatched: %(unmatched)d.")
    lines = [summary % counts]
    for code, sentence in reply["reasons"].items():
        lines.append(f"  {code} ({sum(one['reason'] == code for one in unmatched)}): {sentence}")
    for one in unmatched[:most_listed]:
        lines.append("  " + gettext("Row %(row)d: %(station)r at %(time)s, %(reason)s") % one)
    if len(unmatched) > most_listed > 0:
        lines.append("  " + gettext("--unmatched FILE or --json lists them all."))
    if reply["calibration"]:
        lines += _clock_lines(reply["calibration"])
    return lines + [warning["message"] for warning in reply["warnings"]]


def _clock_lines(calibration: Mapping[str, Any]) -> list[str]:
    heading = gettext("Measured on %(strokes)d strokes: a timing error of %(timing_error_us).3g µs, after offsets.")
    line = gettext(
        "%(name)r: offset %(time_offset_us)+.3f ± %(offset_error_us).2g µs, timing error %(timing_error_us).3g µs, "
        "pulses: %(pulses)d"
    )
    clocks = [clock for clock in calibration["stations"] if clock["pulses"]]
    lines = [("! " if clock["suspect"] else "  ") + line % clock for clock in clocks]
    return [heading % calibration, *lines, calibration["note"]]
