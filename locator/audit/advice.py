"""Warnings about an audit, in a planner's words."""

from collections.abc import Iterator, Sequence

import numpy as np

from locator.audit.changes import Change
from locator.audit.checks import Check, Checks
from locator.audit.periods import Periods
from locator.audit.stations import StationAudit
from locator.inputs.settings import Settings
from locator.messages import Message, gettext_noop
from locator.results.advice import Advice

ENOUGH_DAYS = 5
MOST_NAMED = 20
# A band is judged if it has this many strokes, and a figure fails if it misses in bands that hold this share of all.
JUDGED_STROKES, FAILING_SHARE = 50, 0.25
# The ratios to the measured figure past which the fitted one misses.
SENSORS_RATIO, CURRENT_RATIO = 1.25, 1.5
LEAST_ELLIPSES_WITHIN = 0.6
# Real sensors have a third of this.
WIDEST_SPREAD = 1.0

# Stored results keep a code and its params, so a sentence may be reworded but must not need new params.
TEMPLATES = {
    "threshold_changed": gettext_noop(
        "The network changed within the period: its threshold was about %(before)s kA up to %(last)s, and about "
        "%(after)s kA from %(first)s. One fit describes neither part. Audit the later part alone."
    ),
    "timing_changed": gettext_noop(
        "The network changed within the period: its timing error was about %(before)s µs up to %(last)s, and about "
        "%(after)s µs from %(first)s. One fit describes neither part. Audit the later part alone."
    ),
    "few_days": gettext_noop(
        "The fit rests on only %(days)s day(s) of lightning. Storms differ, above all in their currents, so use "
        "%(enough)s days or more, and best a whole season, before planning from it."
    ),
    "hours_left_out": gettext_noop(
        "Nearly all strokes are of one day, so hours were left out of the fit in place of days. The checks look "
        "better, and the intervals narrower, than they would on other days."
    ),
    "no_times": gettext_noop(
        "The catalogue's times cannot tell days or hours apart. So there are no intervals, outages and changes cannot "
        "be found, and the checks use strokes of the same storms as the fit."
    ),
    "misfit_sensors": gettext_noop(
        "The model does not fit: on strokes left out, it misses the number of sensors by more than a quarter, or "
        "cannot tell which strokes a station hears. Check the stations' positions, that the list has every station "
        "that the network uses, and that currents are in kA."
    ),
    "misfit_currents": gettext_noop(
        "The model does not fit the currents: on strokes left out, it misses their median by more than half. Storms "
        "may differ greatly, or cloud pulses may be among the strokes. Take the efficiencies as rough."
    ),
    "misfit_ellipses": gettext_noop(
        "The model does not fit the ellipses: on strokes left out, only %(percent)s%% are within 30%% of those stated. "
        "Check the stations' positions, and take the location errors as rough."
    ),
    "misfit_stations": gettext_noop(
        "%(count)s of the %(tested)s stations look faulty. More likely the list is not that of this catalogue's "
        "network: check its positions, and that it is of the same period."
    ),
    "threshold_kept": gettext_noop(
        "The catalogue cannot tell which strokes a station misses, since no stroke had a station to spare or none was "
        "missed. The thresholds and uptimes are kept as assumed, and the fitted currents rest on them."
    ),
    "cloud_pulses": gettext_noop(
        "The catalogue has cloud pulses, which are weaker than ground strokes and lower the fitted currents. To plan "
        "for ground strokes, upload it again without them."
    ),
    "unmatched_sensors": gettext_noop(
        "%(count)s of the catalogue's sensors match no station by name or number: %(names)s. The fitted network lacks "
        "them. Add them to the list, or give the stations the catalogue's names."
    ),
    "names_unused": gettext_noop(
        "Too few of the catalogue's sensors match a station, so only the number of sensors of each stroke was used."
    ),
    "bearings_assumed": gettext_noop(
        "The catalogue has two-station fixes, which need bearings, but cannot tell their error. %(value)s° is assumed."
    ),
    "no_strokes_in_region": gettext_noop(
        "None of the catalogue's strokes lies in the region. Check that the catalogue is of this place."
    ),
}


class AuditAdvice(Advice):
    @property
    def message(self) -> Message:
        return Message(TEMPLATES[self.code], self.params)


def on_sensors(unmatched: Sequence[str], names_unused: bool) -> Iterator[Advice]:
    if unmatched:
        names = ", ".join([*unmatched[:MOST_NAMED], *["…"] * (len(unmatched) > MOST_NAMED)])
        yield AuditAdvice("unmatched_sensors", {"count": str(len(unmatched)), "names": names})
    if names_unused:
        yield AuditAdvice("names_unused")


def on_period(periods: Periods, changes: Sequence[Change]) -> Iterator[Advice]:
    for change in changes:
        dtype = "M8[D]" if periods.unit == "days" else "M8[m]"
        last, first = (str(one.astype(dtype)).replace("T", " ") for one in (change.last_before, change.first_after))
        params = {"before": f"{change.before:g}", "after": f"{change.after:g}", "last": last, "first": first}
        yield AuditAdvice("timing_changed" if change.name == "timing_error_us" else "threshold_changed", params)
    if 0 < periods.days < ENOUGH_DAYS:
        yield AuditAdvice("few_days", {"days": str(periods.days), "enough": str(ENOUGH_DAYS)})
    if periods.unit != "days":
        yield AuditAdvice("hours_left_out" if periods.unit == "hours" else "no_times")


def on_stations(stations: Sequence[StationAudit]) -> Iterator[Advice]:
    tested = [one for one in stations if "untested" not in one.findings]
    if (doubtful := sum(bool(one.findings) for one in tested)) > len(tested) / 2:
        yield AuditAdvice("misfit_stations", {"count": str(doubtful), "tested": str(len(tested))})


def on_fit(checks: Checks, fitted: Settings) -> Iterator[Advice]:
    assert fitted.detection
    sensors_miss = any(_misses(bands, "sensors", SENSORS_RATIO) for bands in (checks.by_distance, checks.by_current))
    if sensors_miss or fitted.detection.threshold_spread > WIDEST_SPREAD:
        yield AuditAdvice("misfit_sensors")
    if _misses(checks.by_distance, "median_current_ka", CURRENT_RATIO):
        yield AuditAdvice("misfit_currents")
    if (within := checks.fitted.ellipses_within_tolerance) is not None and within < LEAST_ELLIPSES_WITHIN:
        yield AuditAdvice("misfit_ellipses", {"percent": f"{100 * within:.0f}"})


def _misses(bands: Sequence[Check], figure: str, ratio: float) -> bool:
    def misses(band: Check) -> bool:
        measured, fitted = getattr(band.measured, figure), getattr(band.fitted, figure)
        return bool(measured and (not fitted or abs(np.log(fitted / measured)) > np.log(ratio)))

    missed = sum(band.strokes for band in bands if band.strokes >= JUDGED_STROKES and misses(band))
    return missed > FAILING_SHARE * sum(band.strokes for band in bands)
