"""When each station was down: stretches of strokes that are far likelier without it."""

import numpy as np

from locator.audit.likelihoods import Names
from locator.audit.sample import Flags
from locator.audit.thresholds import REFUTED, ThresholdFit
from locator.earth import Floats

# The log-likelihood that an outage must gain. It is high because the misses of one storm are not independent.
EVIDENCE = 40
MOST_FROM_A_STROKE = 2.5
# A station is down throughout if there is under this share of the evidence against that as against its being typical.
NEARLY_NONE = 0.05
SHORTEST = np.timedelta64(5, "m")


def find_outages(fit: ThresholdFit) -> Flags:
    """Where each station was working, which the fit then takes as known."""
    model, likelihood, sample = fit.model, fit.likelihood, fit.sample
    signals_ka, chances = model.signals_ka(sample), fit.chances()
    against_down, against_typical = fit.evidence_against(0 * chances, fit.typical_chances())
    dead = (against_down < REFUTED / 2 + NEARLY_NONE * against_typical) & (against_typical - against_down > REFUTED)
    if isinstance(likelihood, Names):
        dead &= ~likelihood.reported.any(axis=1)
    if_down, if_working = likelihood.logs_if(chances, [0 * chances, model.chances(sample, signals_ka)])
    gains = np.minimum(if_down - if_working, MOST_FROM_A_STROKE)
    if isinstance(likelihood, Names):
        gains[likelihood.reported] = -EVIDENCE / 2
    # Counts gain far less from each stroke, and far less from misses that go together.
    likeliest = _likeliest(gains, EVIDENCE if isinstance(likelihood, Names) else EVIDENCE / 2)
    down = np.zeros(gains.shape, bool)
    found = [(gains[one, run].sum(), one, run) for one, flags in enumerate(likeliest) for run in runs_of(flags)]
    newly_down = np.zeros(len(sample), bool)
    for _, station, run in sorted(found, key=lambda outage: -outage[0]):
        known = not fit.working[station, run].all()
        # A count cannot tell a station from its neighbours. The best explains a stretch, and the next round the rest.
        taken = not isinstance(likelihood, Names) and not known and newly_down[run].any()
        if not taken and sample.times[run.stop - 1] - sample.times[run.start] >= SHORTEST:
            down[station, run] = True
            newly_down[run] |= not known
    down[dead] = True
    return ~down


def runs_of(flags: Flags) -> list[slice]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(map(slice, edges[::2], edges[1::2]))


def _likeliest(gains: Floats, cost: float) -> Flags:
    """Viterbi's path through "down" and "working" for every station, where each outage has that cost."""
    leads = np.empty(gains.T.shape)  # of the best path that is down at a stroke, over the best that is not
    lead = np.full(len(gains), -cost, float)
    for stroke, gain in enumerate(gains.T):
        leads[stroke] = lead = np.minimum(np.maximum(lead, -cost), 0) + gain
    # Backwards, a station is down from a positive lead until the lead is as low as a fresh start's.
    settled = np.where((leads > 0) | (leads <= -cost), np.arange(len(leads))[:, None], len(leads) - 1)
    following = np.minimum.accumulate(settled[::-1], axis=0)[::-1]
    return np.asarray(np.take_along_axis(leads, following, axis=0).T > 0)
