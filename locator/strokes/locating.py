"""From pulses to located strokes."""

from collections.abc import Iterable, Sequence

import numpy as np

from locator.inputs.network import Station, too_few_stations
from locator.inputs.settings import Settings
from locator.kernels.model import Indices
from locator.messages import InputError, Message, gettext_noop
from locator.strokes.advice import (
    altitude_warnings,
    calibration_warnings,
    clock_warnings,
    fit_warnings,
    method_warnings,
    rounding_warnings,
)
from locator.strokes.calibration.learning import excess_scatter, learn_clocks
from locator.strokes.calibration.report import describe
from locator.strokes.events import build_events
from locator.strokes.proposals import take
from locator.strokes.pulses import Pulse
from locator.strokes.ranges import range_warnings
from locator.strokes.recording import record, retimed, sites_of, station_numbers, timing_errors_us
from locator.strokes.results import Event, Located, Unmatched
from locator.strokes.rounding import ROUNDING_SIGMAS, check_resolution, steps_us
from locator.strokes.sorting import sort_pulses
from locator.strokes.weighted import solve_weighted

METHODS = ("weighted", "linear")
# Any four times fit some point in space, so it takes a fifth to say that they are one source's.
LEAST_STATIONS_ALOFT = 5


def locate(
    network: Iterable[Station], pulses: Iterable[Pulse], settings: Settings | None = None, *, calibrate: bool = False
) -> Located:
    """Sort pulses into strokes and locate each. Every pulse ends up in one event or among the unmatched.

    `network` is a `Network`, or a plain list of stations, in which receivers may share a site.
    With `calibrate`, the stations' offsets and timing errors are measured from the pulses, and used.
    Any `source_altitude_km` in the settings has each source's own altitude solved for; the number is no first guess.
    Without settings the method is `weighted`. Of the settings, only the errors, `range_km` and the pair rule play a
    part, and `min_stations` left as None allows every stroke that has a position.
    """
    stations, pulses, settings = tuple(network), list(pulses), settings or Settings(method=METHODS[0])
    numbers = check_pulses(stations, pulses, settings)
    heard_numbers, places = np.unique(numbers, return_inverse=True)
    heard = [stations[number] for number in heard_numbers]
    events: list[Event] = []
    warnings: dict[str, Message] = {}
    reasons, calibration = np.full(len(pulses), "no_match", object), None
    if heard and sites_of(heard).any():
        recording, indices = record(heard, pulses, places, settings)
        steps = steps_us(pulses, places)
        least_us, errors_us = steps * ROUNDING_SIGMAS, timing_errors_us(recording)
        if calibrate and (clocks := learn_clocks(recording, least_us)):
            calibration, errors_us = describe(stations, heard_numbers, clocks), clocks.errors_us
            recording = retimed(recording, errors_us, clocks.offsets_us)
        if (coarse := least_us >= errors_us).any():
            recording = retimed(recording, np.maximum(errors_us, least_us))
            warnings |= rounding_warnings([heard[k].name for k in np.flatnonzero(coarse)], steps[coarse].max())

        sorted_ = sort_pulses(recording, tails=calibration is not None)
        solutions = solve_weighted(recording, sorted_)
        calibration = calibration if (solutions.best >= 0).any() else None
        too_few = np.diff(sorted_.strokes.starts) < (settings.min_stations or 0)
        solutions.best[too_few] = -1
        reasons[indices] = sorted_.reasons
        reasons[indices[sorted_.strokes.pulses]] = "singular"
        reasons[indices[take(sorted_.strokes, too_few).pulses]] = "too_few_stations"
        names = [heard[place].name for place in recording.stations.tolist()]
        events = build_events(recording, solutions, indices, names, settings)

        stated_us = float(np.median(timing_errors_us(recording)[recording.stations]))
        excess = None if calibrate else excess_scatter(recording, sorted_.strokes)
        warnings |= range_warnings(recording) | fit_warnings(events, stated_us, excess and excess * stated_us)
    if calibrate:
        warnings |= calibration_warnings(calibration, events)
    if settings.aloft:
        warnings |= altitude_warnings(heard, events)
    warnings |= clock_warnings(stations, pulses, numbers, events)
    warnings |= method_warnings(stations, pulses, numbers, settings, events)
    used = {index for event in events for index in event.pulses}
    unmatched = [
        Unmatched(index, pulse.station, pulse.time_ns, reasons[index])
        for index, pulse in enumerate(pulses)
        if index not in used
    ]
    return Located(tuple(events), tuple(unmatched), warnings, calibration)


def check_pulses(stations: Sequence[Station], pulses: Sequence[Pulse], settings: Settings) -> Indices:
    """Refuse what can be refused without sorting. Gives each pulse's place in `stations`."""
    if settings.method not in METHODS:
        raise InputError("method", "invalid_choice", gettext_noop("Strokes are located with weighted or linear."))
    if len(stations) < 2:
        raise too_few_stations(len(stations), 4)
    if settings.aloft and len(stations) < LEAST_STATIONS_ALOFT:
        template = gettext_noop("Locating in three dimensions needs %(needed)s stations, and there are %(count)s.")
        raise InputError("stations", "too_few", template, needed=LEAST_STATIONS_ALOFT, count=len(stations))
    numbers = station_numbers(stations, pulses)
    check_resolution(pulses)
    return numbers


def warm_up() -> None:
    """Compile the kernels, or load them from disk."""
    stations = [Station("A", 0, 0), Station("B", 0, 1), Station("C", 1, 0)]
    locate(stations, [Pulse(station.name, 1) for station in stations])
