"""The likelihoods against enumeration, and their slopes against finite differences."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from benchmarks.networks import Truth, province, record, with_names
from locator import Settings
from locator.audit.likelihoods import STRAY, Counts, Names
from locator.audit.model import Model
from locator.audit.sample import draw_sample
from locator.audit.thresholds import ThresholdFit

CHANCES = np.random.default_rng(0).uniform(0.05, 0.95, (6, 3))
COUNTS = Counts(np.array([2, 3, 4]), np.ones(3, bool), least=2, top=4)


def enumerated(chances):
    sets = np.array(list(product([0, 1], repeat=len(chances))), bool)
    each = np.where(sets[:, :, None], chances, 1 - chances).prod(axis=1)
    sizes = sets.sum(axis=1)[:, None]
    return np.log(
        (each * (np.minimum(sizes, 4) == COUNTS.counts)).sum(axis=0) / (each * (sizes >= 2)).sum(axis=0) + STRAY
    )


def test_counts_have_the_chances_of_every_set_of_stations_added_up():
    assert COUNTS.logs(CHANCES) == pytest.approx(enumerated(CHANCES))
    (without,) = COUNTS.logs_if(CHANCES, [0 * CHANCES])
    for station in range(len(CHANCES)):
        assert without[station] == pytest.approx(enumerated(np.delete(CHANCES, station, axis=0)))


@pytest.mark.parametrize("by_name", [True, False])
def test_the_fit_ends_where_no_unknown_can_lower_the_cost(by_name):
    network = province(6)
    sample = draw_sample(
        network, with_names(record(network, Truth(saturation_ka=300), 1500)), True, np.random.default_rng(0)
    )
    names = Names(sample.reported, sample.counts - sample.reported >= 2)
    likelihood = names if by_name else replace(COUNTS, counts=sample.counts, counted=sample.counts >= 2)
    fit = ThresholdFit.starting(sample, likelihood, Model.of(network, Settings())).freeing(slice(None)).solved()
    for index, step in product(range(len(fit.unknowns)), (-0.1, -0.01, 0.01, 0.1)):
        assert fit.having(index, fit.unknowns[index] + step).cost() > fit.cost() - 0.2
