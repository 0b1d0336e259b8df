"""Locating recorded strokes, for the API and the command line. Nothing is stored."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext, gettext_lazy

from errormaps.refusals import translate
from locator import Network, Settings
from locator.inputs.scenario import stations_from_dicts
from locator.strokes import Pulse, locate
from locator.strokes.locating import METHODS
from locator.strokes.results import REASONS

# The command has no catalogue of its own.
BAD_ROWS = gettext_lazy("Mend these rows, or leave them out with --skip-bad-rows.")
SAME_FILE = gettext_lazy("One file is named twice. Give each input and output its own.")


def locate_json(
    stations: list[Mapping[str, Any]], pulses: Sequence[Pulse], options: Mapping[str, Any]
) -> dict[str, Any]:
    """The reply of POST locate/. `options` are the request's other fields."""
    settings = Settings(**{"method": METHODS[0], **options})
    located = locate(Network(stations_from_dicts(stations)), pulses, settings)
    reasons = {pulse.reason for pulse in located.unmatched}
    return {
        "method": settings.method,
        "events": [event.to_dict() for event in located.events],
        "unmatched": [pulse.to_dict() for pulse in located.unmatched],
        "reasons": {code: gettext(sentence) for code, sentence in REASONS.items() if code in reasons},
        "warnings": [
            {"code": code, "message": translate(message.template, message.params), "details": dict(message.params)}
            for code, message in located.warnings.items()
        ],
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
    return lines + [warning["message"] for warning in reply["warnings"]]
