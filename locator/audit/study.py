"""The audit in one call."""

from collections.abc import Collection
from dataclasses import KW_ONLY, dataclass, field, replace

import numpy as np

from locator.audit import advice
from locator.audit.changes import find_changes
from locator.audit.checks import Checks, check
from locator.audit.fitting import fit_sensors
from locator.audit.measured import Measured, measure
from locator.audit.missed import missed_strokes
from locator.audit.periods import periods_of
from locator.audit.plan import Estimate, estimates, plan_of
from locator.audit.sample import draw_sample, match_sensors
from locator.audit.stations import StationAudit, audit_stations
from locator.inputs.catalogue import Catalogue
from locator.inputs.grid import Grid
from locator.inputs.network import Network
from locator.inputs.region import Region
from locator.inputs.scenario import Scenario, default_grid
from locator.inputs.settings import Settings
from locator.inputs.terrain import Terrain
from locator.messages import InputError, gettext_noop
from locator.results.advice import Advice
from locator.studies.progress import Callback, Progress

MOST_STATIONS = 500
# By whether the catalogue lacks the current, and whether it lacks the sensors.
MISSING_COLUMNS = {
    (True, False): gettext_noop(
        "This catalogue cannot support a fit: it has no column of peak currents. Upload it again with that column "
        "marked, or audit it without stations to see what it measured."
    ),
    (False, True): gettext_noop(
        "This catalogue cannot support a fit: it has no column of sensors, by name or by count. Upload it again with "
        "that column marked, or audit it without stations to see what it measured."
    ),
    (True, True): gettext_noop(
        "This catalogue cannot support a fit: it has no column of peak currents, and none of sensors, by name or by "
        "count. Upload it again with those columns marked. One that an earlier release stored has positions only."
    ),
}


@dataclass(frozen=True)
class AuditStudy:
    """The `settings` are what was assumed. Without a `network`, the audit gives only what the catalogue measured."""

    catalogue: Catalogue
    network: Network | None = None
    settings: Settings = field(default_factory=Settings)
    _: KW_ONLY
    grid: Grid | None = None
    region: Region | None = None
    terrain: Terrain | None = None

    def __post_init__(self) -> None:
        if self.network is not None and self.settings.aloft:
            message = gettext_noop("An audit fits sensors of ground strokes. Clear the source altitude.")
            raise InputError("source_altitude_km", "conflict", message)
        if self.network is not None and len(self.network) > MOST_STATIONS:
            message = gettext_noop("An audit takes up to %(limit)s stations. Audit a part of the network at a time.")
            raise InputError("stations", "limit", message, limit=MOST_STATIONS)
        self.scenarios()

    def scenarios(self) -> list[Scenario]:
        """That of the sensors as assumed, if there are stations."""
        if self.network is None:
            return []
        grid = self.grid or default_grid(self.network, self.settings, self.region)
        return [
            Scenario(self.network, grid, self.settings, self.region, terrain=self.terrain, catalogue=self.catalogue)
        ]


@dataclass(frozen=True)
class AuditResult:
    """`fitted` is the plan with the fitted sensors, from all the days. `stations` has the doubtful first."""

    measured: Measured
    warnings: tuple[Advice, ...]
    fitted: Scenario | None = None
    parameters: tuple[Estimate, ...] = ()
    stations: tuple[StationAudit, ...] = ()
    checks: Checks | None = None
    unmatched_sensors: tuple[str, ...] = ()
    strokes_fitted: int = 0
    days: int = 0
    by_name: bool = False


def audit(study: AuditStudy, *, progress: Callback | None = None) -> AuditResult:
    """`progress` is called with the share done; an exception from it stops the work."""
    catalogue, network, settings, whole = study.catalogue, study.network, study.settings, Progress(progress)
    check_columns(catalogue.holds, fitting=network is not None)
    measured = measure(catalogue, study.region)
    warnings: list[Advice] = [] if measured.whole.strokes else [advice.AuditAdvice("no_strokes_in_region")]
    if network is None:
        return AuditResult(measured, tuple(warnings))
    whole(0.05)
    matches, rng = match_sensors(network, catalogue), np.random.default_rng(settings.seed)
    unmatched = [name for name, station in zip(catalogue.sensor_names, matches, strict=True) if station is None]
    by_name = len(set(matches) - {None}) >= 2
    sample = draw_sample(network, catalogue, by_name, rng)
    periods = periods_of(sample.times)
    fit = fit_sensors(network, settings, sample, catalogue.sensor_count_cap, rng, whole.part(0.05, 0.45))
    plan, refitted = plan_of(fit, network, settings), []
    for group, part in enumerate(whole.part(0.45, 0.85).split(periods.groups.max() + 1)):
        refitted.append(plan_of(fit.without(periods.groups == group, rng), network, settings))
        part(1)
    checks = check(sample, periods, refitted, (network, settings), catalogue, study.region, rng)
    whole(0.95)
    # Runs of strokes from the same storms would give intervals that are far too narrow.
    resampled = [] if periods.unit == "strokes" else refitted
    changes = find_changes(fit, periods.numbers) if resampled else []
    stations = audit_stations(fit, plan, resampled)
    warnings += [
        *advice.on_sensors(unmatched, bool(matches) and not by_name),
        *advice.on_period(periods, changes),
        *advice.on_fit(checks, plan[1]),
        *advice.on_stations(stations),
    ]
    if catalogue.stroke_types in ("cloud", "both"):
        warnings.append(advice.AuditAdvice("cloud_pulses"))
    if "detection.threshold_ka" not in fit.told:
        warnings.append(advice.AuditAdvice("threshold_kept"))
    if plan[1].bearing_error_deg != settings.bearing_error_deg and "bearing_error_deg" not in fit.told:
        warnings.append(advice.AuditAdvice("bearings_assumed", {"value": f"{plan[1].bearing_error_deg:g}"}))
    fitted = replace(plan[1], missed_strokes=missed_strokes(plan, catalogue))
    return AuditResult(
        measured,
        tuple(warnings),
        replace(study.scenarios()[0], network=plan[0], settings=fitted),
        tuple(estimates(fit.told, settings, plan[1], [one for _, one in resampled])),
        tuple(stations),
        checks,
        tuple(unmatched),
        len(sample),
        periods.days,
        by_name,
    )


def check_columns(holds: Collection[str], *, fitting: bool) -> None:
    """`holds` is a catalogue's."""
    lacking = "current" not in holds, "sensor_count" not in holds
    if fitting and any(lacking):
        raise InputError("catalogue", "missing_columns", MISSING_COLUMNS[lacking])
    if all(lacking) and "ellipse" not in holds:
        message = gettext_noop(
            "This catalogue has nothing to audit: no column of peak currents, of sensors or of ellipses. Upload it "
            "again with those columns marked. One that an earlier release stored has positions only."
        )
        raise InputError("catalogue", "missing_columns", message)
