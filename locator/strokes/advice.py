"""What the caller of `locate` should be told."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from locator.earth import GEOD
from locator.inputs.network import Station
from locator.inputs.settings import Settings
from locator.kernels.model import Indices
from locator.messages import Message, gettext_noop
from locator.strokes.pulses import Pulse
from locator.strokes.recording import ASSUMED_BEARING_ERROR_DEG
from locator.strokes.results import Calibration, Event
from locator.strokes.times import SECOND_NS

MOST_NAMES = 8
FEW_PULSES = 5
BARELY_DETERMINED_KM = 2
# A GPS receiver's count of weeks starts again after 1,024 of them.
ROLLOVER_S = 1024 * 7 * 86_400
CLOCK_TOLERANCE_NS = 100_000
OFFSETS_ARE_RELATIVE = gettext_noop(
    "Offsets are relative: pulses cannot show a delay that all stations share. "
    "They include the delays of the ground along these paths, and may differ for storms elsewhere."
)


def method_warnings(
    network: Sequence[Station], pulses: Sequence[Pulse], numbers: Indices, settings: Settings, events: Sequence[Event]
) -> dict[str, Message]:
    warnings = {}
    steering = np.unique(numbers[[pulse.bearing_deg is not None for pulse in pulses]])
    if settings.bearing_error_deg is None and not all(network[one].bearing_error_deg for one in steering):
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


def clock_warnings(
    network: Sequence[Station], pulses: Sequence[Pulse], numbers: Indices, events: Sequence[Event]
) -> dict[str, Message]:
    """The stations whose pulses fit the others' strokes once a whole number of seconds is taken off, or fit none."""
    if len(events) < FEW_PULSES:
        return {}
    used = np.zeros(len(pulses), bool)
    used[[index for event in events for index in event.pulses]] = True
    totals, left = np.bincount(numbers), np.bincount(numbers, ~used)
    strokes = np.array([(event.lon, event.lat) for event in events]).T
    times_ns = np.array([event.time_ns for event in events])
    shifted, rolled, unused = list[str](), list[str](), list[str]()
    for number in np.flatnonzero((totals >= FEW_PULSES) & (left > totals / 2)).tolist():
        station, own = network[number], np.flatnonzero((numbers == number) & ~used)
        distances_m = GEOD.inv(*strokes, *np.full_like(strokes.T, (station.lon, station.lat)).T)[2]
        sample_ns = np.array([pulses[index].time_ns for index in own[:: len(own) // 500 + 1]])
        seconds = _whole_seconds_late(sample_ns, times_ns + (distances_m / 0.299792458).astype(np.int64))
        if seconds:
            # The receiver may have lost its leap seconds too.
            is_rollover = abs(seconds) > 60 >= (seconds + 30) % ROLLOVER_S
            (rolled if is_rollover else shifted).append(
                station.name if is_rollover else f"{station.name} ({seconds:+,} s)"
            )
        elif left[number] == totals[number]:
            unused.append(station.name)
    templates = {
        "clock_seconds_off": gettext_noop(
            "Stations whose clock is off by whole seconds, so that their pulses match no stroke: %(names)s. "
            "Take that much off their times, and check their leap seconds and time zone."
        ),
        "clock_rolled_over": gettext_noop(
            "Stations whose clock is off by a GPS rollover of 1,024 weeks, so that their pulses match no stroke: "
            "%(names)s. Correct their dates, and update their GPS receivers."
        ),
        "stations_unmatched": gettext_noop(
            "No pulse of these stations matches a stroke: %(names)s. Check their clocks and coordinates."
        ),
    }
    found = zip(templates.items(), (shifted, rolled, unused), strict=True)
    return {
        code: Message(text, {"names": _listed(names), "count": len(names)}) for (code, text), names in found if names
    }


def _whole_seconds_late(pulses_ns: NDArray[np.int64], expected_ns: NDArray[np.int64]) -> int:
    """Pairs each pulse with the arrivals that share its fraction of a second. 0 unless many agree on the seconds."""
    expected_ns = expected_ns[np.argsort(expected_ns % SECOND_NS)]
    edges = (pulses_ns % SECOND_NS)[:, None] + [-CLOCK_TOLERANCE_NS, CLOCK_TOLERANCE_NS]
    spans = np.searchsorted(expected_ns % SECOND_NS, edges)
    votes = Counter[int]()
    for pulse_ns, (first, last) in zip(pulses_ns, spans, strict=True):
        votes.update(set(((pulse_ns - expected_ns[first:last][:200] + SECOND_NS // 2) // SECOND_NS).tolist()))
    seconds, count = votes.most_common(1)[0] if votes else (0, 0)
    # At a high rate of strokes, some pulses agree by chance.
    by_chance = len(pulses_ns) * len(expected_ns) * 2 * CLOCK_TOLERANCE_NS / max(int(np.ptp(expected_ns)), SECOND_NS)
    return seconds if count >= max(3, min(len(pulses_ns), len(expected_ns)) / 4, 2 * by_chance) else 0


def fit_warnings(events: Sequence[Event], stated_us: float, measured_us: float | None) -> dict[str, Message]:
    """`measured_us` is the scatter of the pulses, where that is clearly more than was stated."""
    warnings = {}
    if measured_us:
        template = gettext_noop(
            "The pulses scatter by about %(measured_us)s µs, but the timing error is set to %(stated_us)s µs. "
            "Strokes are split or lost, and ellipses are too small. Calibrate, or set the timing error to that figure."
        )
        figures = {"measured_us": _rounded(measured_us), "stated_us": _rounded(stated_us)}
        warnings["timing_error_too_small"] = Message(template, figures)
    if poor := sum(event.poor_fit for event in events):
        template = gettext_noop(
            "Strokes whose pulses fit poorly: %(count)s. They are marked, and their ellipses are too small."
        )
        warnings["poor_fits"] = Message(template, {"count": poor})
    return warnings


def calibration_warnings(calibration: Calibration | None, events: Sequence[Event]) -> dict[str, Message]:
    """What the recording cannot fix, and the stations that need a look."""
    if calibration is None:
        template = gettext_noop(
            "Too few strokes have pulses to spare, so nothing was measured and the stated timing error was used. "
            "Calibration needs a dozen strokes or so that four stations heard, or five in three dimensions."
        )
        return {"not_calibrated": Message(template)}
    warnings = {}
    if events and calibration.shift_km > np.median([event.ellipse.semi_major_km for event in events]) / 2:
        template = gettext_noop(
            "These strokes are too few or too close together to tell clock offsets from a shift of the storm. "
            "Strokes may be off together by about %(shift_km)s km, which their ellipses leave out. "
            "A recording with storms in other places would settle it."
        )
        warnings["offsets_uncertain"] = Message(template, {"shift_km": _rounded(calibration.shift_km)})
    if few := [clock.name for clock in calibration.stations if clock.pulses < FEW_PULSES]:
        template = gettext_noop(
            "Stations with too few located pulses to be measured well: %(names)s. Their figures lean on the others'."
        )
        warnings["few_pulses"] = Message(template, {"names": _listed(few), "count": len(few)})
    if suspects := [clock.name for clock in calibration.stations if clock.suspect]:
        template = gettext_noop(
            "Stations whose offset or scatter stands out: %(names)s. Check their clocks, cables and coordinates."
        )
        warnings["suspect_clocks"] = Message(template, {"names": _listed(suspects), "count": len(suspects)})
    return warnings


def altitude_warnings(stations: Sequence[Station], events: Sequence[Event]) -> dict[str, Message]:
    warnings = {}
    if unknown := [station.name for station in stations if station.altitude_m is None]:
        template = gettext_noop(
            "These stations have no altitude, so they were put at sea level: %(names)s. "
            "Give altitude_m, or the sources' altitudes will be wrong."
        )
        warnings["station_altitudes_assumed"] = Message(template, {"names": _listed(unknown), "count": len(unknown)})
    if count := sum((event.vertical_error_km or 0) > BARELY_DETERMINED_KM for event in events):
        template = gettext_noop(
            "Sources whose altitude is barely determined, with an error over %(limit_km)s km: %(count)s. "
            "They are low, or far from the nearest station."
        )
        warnings["altitude_uncertain"] = Message(template, {"count": count, "limit_km": BARELY_DETERMINED_KM})
    return warnings


def rounding_warnings(names: Sequence[str], step_us: float) -> dict[str, Message]:
    template = gettext_noop(
        "Times are rounded to as much as %(step_us)s µs at these stations: %(names)s. "
        "Their timing error was raised to what the rounding causes. Use the original times if you have them."
    )
    return {"coarse_times": Message(template, {"names": _listed(names), "step_us": _rounded(step_us)})} if names else {}


def _rounded(value: float) -> float:
    """To two figures, and whole where it can be, so that a sentence says 22 and not 22.0."""
    value = float(f"{value:.2g}")
    return int(value) if value.is_integer() else value


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:MOST_NAMES]) + (f" (+{len(names) - MOST_NAMES})" if len(names) > MOST_NAMES else "")
