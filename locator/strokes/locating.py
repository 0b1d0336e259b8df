"""From pulses to located strokes."""

from collections.abc import Iterable, Sequence

import numpy as np

from locator.inputs.network import Network, Station
from locator.inputs.settings import Settings
from locator.kernels.model import Indices
from locator.messages import InputError, Message, gettext_noop
from locator.strokes.events import build_events
from locator.strokes.proposals import take
from locator.strokes.pulses import Pulse
from locator.strokes.recording import ASSUMED_BEARING_ERROR_DEG, record, station_numbers
from locator.strokes.results import Event, Located, Unmatched
from locator.strokes.sorting import sort_pulses
from locator.strokes.weighted import solve_weighted

METHODS = ("weighted", "linear")


def locate(network: Network, pulses: Iterable[Pulse], settings: Settings | None = None) -> Located:
    """Sort pulses into strokes and locate each. Every pulse ends up in one event or among the unmatched.

    Without settings the method is `weighted`. Of the settings, `detection`, `trials`, `seed` and `thresholds_km` play
    no part, and `min_stations` left as None allows every stroke that has a position.
    """
    pulses, settings = list(pulses), settings or Settings(method=METHODS[0])
    if settings.method not in METHODS:
        raise InputError("method", "invalid_choice", gettext_noop("Strokes are located with weighted or linear."))
    numbers = station_numbers(network, pulses)
    events: list[Event] = []
    reasons = np.full(len(pulses), "no_match", object)
    if len(np.unique(numbers)) > 1:
        recording, indices = record(network, pulses, numbers, settings)
        sorted_ = sort_pulses(recording)
        solutions = solve_weighted(recording, sorted_)
        too_few = np.diff(sorted_.strokes.starts) < (settings.min_stations or 0)
        solutions.best[too_few] = -1
        reasons[indices] = sorted_.reasons
        reasons[indices[sorted_.strokes.pulses]] = "singular"
        reasons[indices[take(sorted_.strokes, too_few).pulses]] = "too_few_stations"
        names = [network.stations[number].name for number in numbers[indices].tolist()]
        events = build_events(recording, solutions, indices, names, settings)
    used = {index for event in events for index in event.pulses}
    unmatched = [
        Unmatched(index, pulse.station, pulse.time_ns, reasons[index])
        for index, pulse in enumerate(pulses)
        if index not in used
    ]
    return Located(tuple(events), tuple(unmatched), _warnings(network, pulses, numbers, settings, events))


def _warnings(
    network: Network, pulses: Sequence[Pulse], numbers: Indices, settings: Settings, events: Sequence[Event]
) -> dict[str, Message]:
    warnings = {}
    steering = np.unique(numbers[[pulse.bearing_deg is not None for pulse in pulses]])
    if settings.bearing_error_deg is None and not all(network.stations[one].bearing_error_deg for one in steering):
        template = gettext_noop(
            "Some pulses have bearings but their stations have no bearing error, so %(assumed)s° was assumed. "
            "Set bearing_error_deg."
        )
        warnings["bearing_error_assumed"] = Message(template, {"assumed": f"{ASSUMED_BEARING_ERROR_DEG:g}"})
    weighted = [event for event in events if event.method == "weighted"]
    if astray := sum(one.bearing_deg is not None and not one.bearing_used for e in weighted for one in e.residuals):
        template = gettext_noop(
            "Bearings left out because they point elsewhere, or the stroke is on their station: %(count)s. "
            "If they are many, check the bearing error and that they run clockwise from true north."
        )
        warnings["bearings_left_out"] = Message(template, {"count": astray})
    if settings.method == "linear" and len(steering):
        template = gettext_noop("The linear method uses times alone; the bearings only helped to sort the pulses.")
        warnings["bearings_not_used"] = Message(template)
    if settings.method == "linear" and weighted:
        template = gettext_noop(
            "Strokes located with the weighted method instead: %(count)s. "
            "The linear one needs four stations and is singular in some places."
        )
        warnings["weighted_instead"] = Message(template, {"count": len(weighted)})
    return warnings


def warm_up() -> None:
    """Compile the kernels, or load them from disk."""
    network = Network([Station("A", 0, 0), Station("B", 0, 1), Station("C", 1, 0)])
    locate(network, [Pulse(station.name, 0) for station in network])
