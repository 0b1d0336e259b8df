"""Fitting the peak currents: a lognormal, thinned at each place by the chance of being located there."""

from dataclasses import replace

import numpy as np
import scipy

from locator.audit.model import LEVELS_KA, Model
from locator.audit.sample import Sample
from locator.earth import Floats

# Where the network locates less, a catalogue shows only the tail, in which currents are least like a lognormal.
LEAST_EFFICIENCY = 0.5
# But at least this share of the places is used.
BEST_SHARE = 0.25
BOUNDS = np.log([(1, 300), (0.1, 2.5)])


def fit_currents(model: Model, sample: Sample, rng: np.random.Generator) -> Model:
    """The model with the median and spread of all strokes, located or not."""
    located = np.array([model.located(sample, *drawn) for drawn in model.draws_by_level(sample, rng)], float)
    logs = np.log(np.clip(sample.currents_ka, LEVELS_KA[0], LEVELS_KA[-1]))

    def having(unknowns: Floats) -> Model:
        return replace(model, median_ka=float(np.exp(unknowns[0])), sigma_ln=float(np.exp(unknowns[1])))

    def cost(unknowns: Floats, logs: Floats, located: Floats) -> float:
        shares = having(unknowns).level_shares() @ located
        return float(np.mean(0.5 * ((logs - unknowns[0]) / np.exp(unknowns[1])) ** 2 + unknowns[1] + np.log(shares)))

    unknowns = np.clip([np.median(logs), np.log(0.8)], *BOUNDS.T)
    # The places are chosen by the model's efficiency, and never by a stroke's own current, which would bias them.
    for _ in range(3):
        efficiencies = having(unknowns).level_shares() @ located
        used = efficiencies >= max(min(LEAST_EFFICIENCY, np.quantile(efficiencies, 1 - BEST_SHARE)), 1e-9)
        if used.any():
            unknowns = scipy.optimize.minimize(cost, unknowns, (logs[used], located[:, used]), bounds=BOUNDS).x
    return having(unknowns)
