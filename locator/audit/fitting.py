"""The whole fit: what the file can tell is fitted, and the rest is kept as it was assumed."""

from dataclasses import dataclass, replace

import numpy as np

from locator.audit import ellipses, thresholds
from locator.audit.currents import fit_currents
from locator.audit.ellipses import ERRORS, EllipseFit
from locator.audit.likelihoods import COUNTS_TOLD_APART, Counts, Likelihood, Names
from locator.audit.model import Model
from locator.audit.outages import find_outages
from locator.audit.sample import Flags, Sample, Whole
from locator.audit.thresholds import REFUTED, ThresholdFit
from locator.inputs.network import Network
from locator.inputs.settings import Detection, Settings
from locator.studies.progress import Progress

ELLIPSE_PAIRS, CURRENT_PAIRS = 150_000, 200_000
OUTAGE_ROUNDS = 4
# The standard error of a logarithm, above which the file may not be telling a value.
UNCERTAIN = 0.25
# The same for the threshold, without which no other value of who reports can be told either.
UNKNOWN = 1
# The middle 90 % of the reports' distances must span this much before attenuation is told from the threshold.
ATTENUATION_SPAN_KM = 180
# Of the strokes: more than this are no slips of the file.
COMMON = 0.005
# That of the China Meteorological Administration's ADTD sensors: for two-station fixes where none was assumed.
USUAL_BEARING_ERROR_DEG = 0.5


@dataclass(frozen=True, eq=False)
class Fit:
    """`told` names the values that the file decided. `ellipse_strokes` are those of the sample that `errors` uses."""

    reports: ThresholdFit
    errors: EllipseFit
    ellipse_strokes: Whole
    model: Model
    told: frozenset[str]

    def without(self, left_out: Flags, rng: np.random.Generator) -> "Fit":
        """The same values, fitted to the other strokes alone."""
        kept = ~left_out[self.ellipse_strokes]
        reports, errors = self.reports.on(~left_out).solved(), self.errors.on(kept).solved()
        numbers = np.cumsum(~left_out)[self.ellipse_strokes[kept]] - 1
        return Fit(reports, errors, numbers, _with_currents(reports, errors, rng), self.told)


def fit_sensors(
    network: Network, settings: Settings, sample: Sample, cap: int | None, rng: np.random.Generator, progress: Progress
) -> Fit:
    """`cap` is the count of sensors that means "or more"."""
    model, told = _processor_rules(Model.of(network, settings), sample)
    reports = ThresholdFit.starting(sample, _likelihood(sample, model, cap), model).solved()
    near, far = np.quantile(
        sample.distances_km, [0.05, 0.95], weights=reports.chances() + 1e-300, method="inverted_cdf"
    )
    reports = reports.freeing(thresholds.ATTENUATION, far - near >= ATTENUATION_SPAN_KM)
    reports = reports.freeing(slice(thresholds.SHARED, None)).solved()
    if sample.reported is None:
        reports = _pooling_the_alike(reports)
    progress(0.2)
    reports = _with_outages(reports)
    progress(0.5)
    errors, ellipse_strokes = _fit_errors(network, settings, reports, cap, rng)
    if errors.free:
        limit_km = ellipses.ellipse_limit_km(errors.applied_to(reports.model), sample, rng)
        if limit_km or np.mean(sample.axes_km[0] > model.max_ellipse_km) > COMMON:
            model, told = replace(model, max_ellipse_km=limit_km or np.inf), told | {"max_ellipse_km"}
    reports = replace(reports, base=errors.applied_to(model))
    if np.isfinite(model.max_ellipse_km):
        reports = _with_outages(replace(reports, likelihood=_clear_of_limit(reports, rng)).solved())
    progress(0.7)
    reports = _keeping_the_uncertain(
        reports, Model.of(network, replace(settings, detection=settings.detection or Detection()))
    )
    told |= {name for index, name in enumerate(thresholds.NAMES) if reports.free[index]}
    told |= {"detection.median_ka", "detection.sigma_ln", *errors.free}
    return Fit(reports, errors, ellipse_strokes, _with_currents(reports, errors, rng), frozenset(told))


def _processor_rules(model: Model, sample: Sample) -> tuple[Model, set[str]]:
    """The number of stations that a fix needs, and whether the assumed range holds."""
    told, least = set(), int(np.quantile(sample.counts, COMMON, method="lower"))
    # In a dense network the least count may be far above what the processor asks for, but the counts then tail off.
    below, at, above = (
        np.mean(one) for one in (sample.counts < least, sample.counts == least, sample.counts == least + 1)
    )
    if least < model.min_stations or (above and at > max(4 * COMMON, 0.3 * above, 50 * below)):
        model, told = replace(model, min_stations=min(least, len(model.range_km))), {"min_stations"}
    in_range = sample.distances_km <= 1.02 * model.range_km
    beyond = (
        sample.counts > in_range.sum(axis=0) if sample.reported is None else (sample.reported & ~in_range).any(axis=0)
    )
    if np.isfinite(model.range_km).any() and beyond.mean() > COMMON:
        model, told = replace(model, range_km=np.full_like(model.range_km, np.inf)), told | {"range_km"}
    return model, told


def _likelihood(sample: Sample, model: Model, cap: int | None) -> Likelihood:
    least = model.min_stations
    if sample.reported is not None:
        return Names(sample.reported, sample.counts - sample.reported >= least)
    top = max(min(cap or np.inf, least + COUNTS_TOLD_APART, len(model.range_km)), least)
    return Counts(sample.counts, sample.counts >= least, least, int(top))


def _clear_of_limit(fit: ThresholdFit, rng: np.random.Generator) -> Likelihood:
    """Without the evidence that the processor's limit on ellipses has selected."""
    model, sample, likelihood = fit.model, fit.sample, fit.likelihood
    signals_ka = model.signals_ka(sample)
    if isinstance(likelihood, Names):
        others_km = model.axes_km(sample, signals_ka, likelihood.reported, each_left_out=True)[0]
        counted = likelihood.counted & (others_km <= ellipses.CLEAR_OF_LIMIT * model.max_ellipse_km)
    else:
        draws = [model.draw(sample, signals_ka, rng) & fit.working for _ in range(8)]
        enough = np.sum([drawn.sum(axis=0) >= model.min_stations for drawn in draws], axis=0)
        counted = (
            likelihood.counted
            & (enough > 0)
            & (np.sum([model.located(sample, signals_ka, drawn) for drawn in draws], axis=0) == enough)
        )
    return replace(likelihood, counted=counted) if counted.sum() > 0.1 * likelihood.counted.sum() else likelihood


def _pooling_the_alike(fit: ThresholdFit) -> ThresholdFit:
    """Counts smear one station's fault over its neighbours. So those that differ least lose their own values first."""
    for least in (REFUTED / 8, REFUTED / 4, REFUTED / 2):
        alike = thresholds.SHARED + np.flatnonzero(fit.evidence_against(fit.typical_chances())[0] < least)
        own = np.append(alike, len(fit.working) + alike)
        fit = fit.freeing(own, False).having(own, fit.prior[own]).solved()
    return fit


def _with_outages(fit: ThresholdFit) -> ThresholdFit:
    for _ in range(OUTAGE_ROUNDS):
        working = find_outages(fit) & fit.working.any(axis=1, keepdims=True)
        if np.mean(working != fit.working, axis=1).max() < 0.002:
            break
        fit = replace(fit, working=working).solved()
    return replace(fit, working=working)


def _keeping_the_uncertain(fit: ThresholdFit, assumed: Model) -> ThresholdFit:
    """A value goes back to the assumed one if the file neither pins it down nor refutes that."""
    errors, cost = fit.standard_errors(), fit.cost()
    if errors[thresholds.THRESHOLD] > UNKNOWN and (kept := fit.fixed_as(assumed)).cost() < cost + REFUTED:
        return kept
    for index, value in (
        (thresholds.SATURATION, assumed.saturation_ka),
        (thresholds.ATTENUATION, assumed.attenuation_km),
        (thresholds.SPREAD, assumed.threshold_spread),
    ):
        if errors[index] > UNCERTAIN:
            kept = (
                fit.freeing(index, False).having(index, np.log(max(value, np.exp(thresholds.LOWEST[index])))).solved()
            )
            if kept.cost() < cost + REFUTED:
                fit = kept
    return fit


def _fit_errors(
    network: Network, settings: Settings, reports: ThresholdFit, cap: int | None, rng: np.random.Generator
) -> tuple[EllipseFit, Whole]:
    sample, model = reports.sample, reports.model
    assumed = {name: getattr(settings, name) for name in ERRORS}
    if model.min_stations == 2 and np.isinf(model.bearing_error_deg).all():
        assumed["bearing_error_deg"] = USUAL_BEARING_ERROR_DEG
    reported = sample.reported
    if reported is None:
        reported = ellipses.likely_reporters(sample, reports.chances(), cap, rng)
    # Where a sensor is missing from the list, so is its part in the ellipse.
    stated = ellipses.stated_axes(sample) & (reported.sum(axis=0) >= sample.counts)
    strokes = sample.spaced(ELLIPSE_PAIRS, stated[0])
    fit = EllipseFit(network, sample[strokes], reported[:, strokes], stated[:, strokes], model, assumed, ())
    if len(strokes) < ellipses.LEAST_AXES:
        return fit, strokes
    fit = replace(fit, free=tuple(ERRORS)).having(dict.fromkeys(ERRORS)).solved()
    # Axes were chosen by their stated size, which favours those stated too large or, at a limit, too small.
    axes_km, stated_km = fit.axes_km(), sample.axes_km[stated]
    used = fit.used & (axes_km >= 1.2 * stated_km.min()) & (axes_km <= ellipses.CLEAR_OF_LIMIT * stated_km.max())
    fit = replace(fit, used=used).solved() if used.sum() >= ellipses.LEAST_AXES else fit
    for name in reversed(ERRORS):
        cost, value = fit.cost(), fit.errors[name]
        assert value
        others = tuple(other for other in fit.free if other != name)
        if replace(fit, free=others).having({name: 2 * value}).solved().cost() < cost + REFUTED:
            kept = replace(fit, free=others).having({name: assumed[name]}).solved()
            fit = kept if kept.cost() < cost + REFUTED else fit
    return fit, strokes


def _with_currents(reports: ThresholdFit, errors: EllipseFit, rng: np.random.Generator) -> Model:
    strokes, model = reports.sample.spaced(CURRENT_PAIRS), errors.applied_to(reports.model)
    as_it_was = replace(model, availability=model.availability * reports.working[:, strokes])
    return replace(fit_currents(as_it_was, reports.sample[strokes], rng), availability=model.availability)
