"""What the fit says of each station."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from locator.audit.fitting import Fit
from locator.audit.likelihoods import Names
from locator.audit.measured import rounded
from locator.audit.outages import runs_of
from locator.audit.plan import Plan, interval, tested_stations
from locator.earth import Floats

# The most doubtful first.
Finding = Literal["down", "was_down", "deaf", "intermittent", "overloaded", "untested"]
FINDINGS: tuple[Finding, ...] = ("down", "was_down", "deaf", "intermittent", "overloaded", "untested")
# Against the median station.
DEAF_FACTOR, INTERMITTENT_SHARE = 1.5, 0.8
# An overloaded station reports under this share of what it should of its strongest signals, and the rest as it should.
OVERLOADED_SHARE, STRONGEST = 0.8, 0.15
MOST_OUTAGES = 50


@dataclass(frozen=True)
class Downtime:
    """From the first stroke that the station missed to the last, by the catalogue's clock."""

    start: str
    end: str


@dataclass(frozen=True)
class StationAudit:
    """`reported_fraction` is of the strokes that the others would have located without it, and None where sensors are
    only counted. `expected_fraction` is what the median sensor would report of those from this site.

    `outages` are the longest `MOST_OUTAGES`, in order of time.
    """

    index: int
    name: str
    findings: tuple[Finding, ...]
    threshold_ka: float | None
    threshold_interval: tuple[float, float] | None
    availability: float | None
    reported_fraction: float | None
    expected_fraction: float | None
    outages: tuple[Downtime, ...]


def audit_stations(fit: Fit, plan: Plan, refitted: Sequence[Plan]) -> list[StationAudit]:
    (network, settings), likelihood, working = plan, fit.reports.likelihood, fit.reports.working
    assert settings.detection
    tested, typical, chances = tested_stations(fit), fit.reports.typical_chances(), fit.reports.chances()
    signals_ka, counted = fit.model.signals_ka(fit.reports.sample), np.broadcast_to(likelihood.counted, chances.shape)
    least_availability, rows = INTERMITTENT_SHARE * np.median(fit.model.availability), []
    for index, station in enumerate(network):
        own, dead = counted[index], not working[index].any()
        reported = likelihood.reported[index, own] if isinstance(likelihood, Names) else None
        overloaded = reported is not None and _overloaded(signals_ka[index, own], chances[index, own], reported)
        missing = station.availability is not None and fit.model.availability[index, 0] < least_availability
        found = {
            "down": dead,
            "was_down": not dead and not working[index].all(),
            "deaf": (station.threshold_ka or 0) > DEAF_FACTOR * settings.detection.threshold_ka,
            "intermittent": missing and not dead and not overloaded,
            "overloaded": overloaded,
        }
        findings = tuple(name for name in FINDINGS if found.get(name)) if tested[index] else ("untested",)
        thresholds_ka = [other.stations[index].threshold_ka for other, _ in refitted]
        rows.append(
            StationAudit(
                index,
                network.label_of(index),
                findings,
                station.threshold_ka or (settings.detection.threshold_ka if tested[index] and not dead else None),
                interval("threshold_ka", station.threshold_ka, thresholds_ka) if tested[index] else None,
                settings.availability if station.availability is None and tested[index] else station.availability,
                rounded(reported.mean()) if reported is not None and own.any() else None,
                rounded(typical[index, own].mean()) if own.any() else None,
                _outages(fit, index) if tested[index] else (),
            )
        )
    return sorted(rows, key=_doubt)


def _overloaded(signals_ka: Floats, chances: Floats, reported: Floats) -> bool:
    if chances.sum() < 100:
        return False
    strong = signals_ka > np.quantile(signals_ka, 1 - STRONGEST, weights=chances, method="inverted_cdf")
    expected = chances[strong].sum() * reported[~strong].sum() / chances[~strong].sum()
    return bool(reported[strong].sum() < min(OVERLOADED_SHARE * expected, expected - 3 * np.sqrt(expected)))


def _outages(fit: Fit, station: int) -> tuple[Downtime, ...]:
    times = fit.reports.sample.times
    times = times[~np.isnat(times)].astype("M8[s]")
    spans = [(times[run.start], times[run.stop - 1]) for run in runs_of(~fit.reports.working[station, : len(times)])]
    longest = sorted(spans, key=lambda span: span[0] - span[1])[:MOST_OUTAGES]
    return tuple(Downtime(str(start), str(end)) for start, end in sorted(longest))


def _doubt(row: StationAudit) -> tuple[int, float]:
    share = row.availability if row.reported_fraction is None else row.reported_fraction / (row.expected_fraction or 1)
    return FINDINGS.index(row.findings[0]) if row.findings else len(FINDINGS), share or 0
