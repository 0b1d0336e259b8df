"""Fitting who reports a stroke: thresholds, their spread, saturation, attenuation and availability.

The unknowns are one vector. It starts with the five that all stations share, as logarithms and a logit. Each station's
departure from the shared threshold follows, and then that from the shared availability. Gaussian priors hold what the
strokes do not.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from locator.audit.likelihoods import Likelihood, Names
from locator.audit.model import Model
from locator.audit.sample import Flags, Sample, Whole
from locator.earth import Floats

THRESHOLD, SPREAD, SATURATION, ATTENUATION, AVAILABILITY = range(SHARED := 5)
NAMES = (
    *(f"detection.{name}" for name in ("threshold_ka", "threshold_spread", "saturation_ka", "attenuation_km")),
    "availability",
)
LOWEST = (*np.log([0.02, 0.02, 10, 50]), -8)
HIGHEST = (*np.log([900, 2, 1e6, 1e5]), 12)
PRIOR_SIGMAS = (3, 1.5, 3, 1, 2.5)
OWN_THRESHOLD_SIGMA, OWN_AVAILABILITY_SIGMA = 0.5, 1.5
MOST_STEPS = 40
# A step that promises less of the log-likelihood than this ends the search.
SETTLED = 0.05
# A loss of log-likelihood that shows a value to be wrong.
REFUTED = 10


@dataclass(frozen=True, eq=False)
class ThresholdFit:
    """`working` is False where a station is known to have been down. Unknowns that are not `free` stay as they are."""

    sample: Sample
    likelihood: Likelihood
    working: Flags
    base: Model
    prior: Floats
    free: Flags
    unknowns: Floats

    @classmethod
    def starting(cls, sample: Sample, likelihood: Likelihood, assumed: Model) -> "ThresholdFit":
        """Only the shared threshold, spread, saturation and availability are free. A rough search sets the first."""
        stations = len(assumed.threshold_ka)
        logs = np.log(np.maximum(assumed.threshold_ka[:, 0], 1e-9))
        shared = [*np.log([5, 0.3, 3000, assumed.attenuation_km]), 3]
        prior = np.concatenate([shared, logs - np.median(logs), np.zeros(stations)])
        free = np.isin(np.arange(len(prior)), [THRESHOLD, SPREAD, SATURATION, AVAILABILITY])
        fit = cls(sample, likelihood, np.ones((stations, len(sample)), bool), assumed, prior, free, prior)
        rough = fit.on(np.isin(np.arange(len(sample)), sample.spaced(50_000)))
        tried = np.log(np.geomspace(0.2, 200, 13))
        return fit.having(THRESHOLD, min(tried, key=lambda value: rough.having(THRESHOLD, value).cost()))

    def on(self, strokes: Flags) -> "ThresholdFit":
        return replace(
            self, sample=self.sample[strokes], likelihood=self.likelihood[strokes], working=self.working[:, strokes]
        )

    def having(self, which: int | Whole, values: float | Floats) -> "ThresholdFit":
        unknowns = self.unknowns.copy()
        unknowns[which] = values
        return replace(self, unknowns=unknowns)

    def fixed_as(self, model: Model) -> "ThresholdFit":
        """With that model's values, and nothing free."""
        spread = max(model.threshold_spread, np.exp(LOWEST[SPREAD]))
        shared = [0, *np.log([spread, model.saturation_ka, model.attenuation_km]), 0]
        own = [np.log(model.threshold_ka[:, 0]), scipy.special.logit(model.availability[:, 0])]
        return replace(self, unknowns=np.concatenate([shared, *own]), free=np.zeros_like(self.free))

    def freeing(self, which: int | slice | Whole, free: bool = True) -> "ThresholdFit":
        flags = self.free.copy()
        flags[which] = free
        return replace(self, free=flags)

    @property
    def own_thresholds(self) -> slice:
        return slice(SHARED, SHARED + len(self.working))

    @property
    def own_availabilities(self) -> slice:
        return slice(SHARED + len(self.working), None)

    @property
    def model(self) -> Model:
        """Its availabilities are those outside the known outages."""
        values = self.unknowns
        return replace(
            self.base,
            threshold_ka=np.exp(values[THRESHOLD] + values[self.own_thresholds, None]),
            availability=scipy.special.expit(values[AVAILABILITY] + values[self.own_availabilities, None]),
            threshold_spread=float(np.exp(values[SPREAD])),
            saturation_ka=float(np.exp(values[SATURATION])),
            attenuation_km=float(np.exp(values[ATTENUATION])),
        )

    def chances(self) -> Floats:
        model = self.model
        return self.working * model.chances(self.sample, model.signals_ka(self.sample))

    def typical_chances(self) -> Floats:
        """Of the median sensor at each station's site, with no outage."""
        model = self.model
        threshold_ka, availability = np.median([model.threshold_ka, model.availability], axis=1, keepdims=True)
        typical = replace(model, threshold_ka=threshold_ka, availability=availability)
        return typical.chances(self.sample, model.signals_ka(self.sample))

    def evidence_against(self, *others: Floats) -> Floats:
        """For each of the `others` and each station, the log-likelihood lost if it alone has those chances."""
        chances = self.chances()
        fitted, *instead = (logs.sum(axis=1) for logs in self.likelihood.logs_if(chances, [chances, *others]))
        return np.asarray(fitted - np.array(instead))

    def logs(self) -> Floats:
        return self.likelihood.logs(self.chances())

    def cost(self) -> float:
        return float(self._precisions() @ self._departures() ** 2 / 2 - self.logs().sum())

    def solved(self) -> "ThresholdFit":
        """By Fisher scoring, which needs a tenth of the passes over the strokes that a general minimiser does."""
        if not self.free.any():
            return self
        fit, cost = self, self.cost()
        own = len(self.unknowns) - SHARED
        lowest, highest = np.append(LOWEST, np.full(own, -12)), np.append(HIGHEST, np.full(own, 12))
        for _ in range(MOST_STEPS):
            score, information = fit._score_and_information()
            moving = fit.free & ~((fit.unknowns <= lowest) & (score < 0)) & ~((fit.unknowns >= highest) & (score > 0))
            step = np.zeros(len(score))
            step[moving] = np.linalg.solve(information[np.ix_(moving, moving)], score[moving])
            if step @ score / 2 < SETTLED:
                break
            for length in min(1, 2 / np.abs(step).max()) * 0.4 ** np.arange(6):
                moved = np.where(moving, np.clip(fit.unknowns + length * step, lowest, highest), fit.unknowns)
                if (new_cost := (tried := replace(fit, unknowns=moved)).cost()) < cost:
                    break
            else:
                break
            fit, cost, gain = tried, new_cost, cost - new_cost
            if gain < SETTLED:
                break
        return fit

    def standard_errors(self) -> Floats:
        """Of the free unknowns, if strokes were independent; 0 for the others."""
        errors = np.zeros(len(self.free))
        errors[self.free] = np.sqrt(
            np.diag(np.linalg.inv(self._score_and_information()[1][np.ix_(self.free, self.free)]))
        )
        return errors

    def _departures(self) -> Floats:
        return np.where(self.free, self.unknowns, self.prior) - self.prior

    def _precisions(self) -> Floats:
        own = np.repeat([OWN_THRESHOLD_SIGMA, OWN_AVAILABILITY_SIGMA], len(self.working))
        return np.append(PRIOR_SIGMAS, own) ** -2.0

    def _score_and_information(self) -> tuple[Floats, Floats]:
        chances, slopes = self._chances_and_slopes()
        stations = np.arange(len(chances))
        # Which unknowns add up to each station's five values.
        sums = np.zeros((len(chances), SHARED, len(self.unknowns)))
        sums[:, range(SHARED), range(SHARED)] = 1
        sums[stations, THRESHOLD, SHARED + stations] = sums[
            stations, AVAILABILITY, SHARED + len(chances) + stations
        ] = 1
        design = scipy.sparse.csr_array(sums.reshape(-1, len(self.unknowns)))
        scores = design.T @ (self.likelihood.slopes(chances)[:, None] * slopes).reshape(-1, len(self.sample))
        if isinstance(self.likelihood, Names):
            blocks = (slopes * self.likelihood.weights(chances)[:, None]) @ slopes.swapaxes(1, 2)
            information = design.T @ (blocks @ sums).reshape(design.shape)
        else:
            information = scores @ scores.T
        precisions = self._precisions()
        return scores.sum(axis=1) - precisions * self._departures(), information + np.diag(precisions)

    def _chances_and_slopes(self) -> tuple[Floats, Floats]:
        """The slopes are by a station's five values: (stations, 5, strokes)."""
        model, sample = self.model, self.sample
        signals_ka = model.signals_ka(sample)
        chances, margins = self.working * model.chances(sample, signals_ka), model.margins(signals_ka)
        unsaturated = 1 / (1 + signals_ka / model.saturation_ka)
        ceilings = self.working * model.availability * (sample.distances_km <= model.range_km) * unsaturated
        by_margin = ceilings * np.exp(-0.5 * np.minimum(margins**2, 1000)) / np.sqrt(2 * np.pi)
        by_threshold, by_saturation = -by_margin / model.threshold_spread, chances * (1 - unsaturated)
        by_attenuation = (by_threshold + by_saturation) * (100 - sample.distances_km) / model.attenuation_km
        slopes = [by_threshold, -by_margin * margins, by_saturation, by_attenuation, chances * (1 - model.availability)]
        return chances, np.stack(slopes, axis=1)
