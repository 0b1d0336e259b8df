"""The shares of strokes and of flashes that sensors which miss strokes detect.

The chance that enough stations report is an integral over the source's strength, and has no noise. Trials give only
corrections to it: the share of fixes that the processor keeps, and how much the network's states differ.
"""

import math

from locator.kernels.hearing import share_of_flashes
from locator.kernels.jit import inline
from locator.kernels.lanes import SINGLE_LANES, Lanes, across, any_lane, lane, load, store, where, width, zeros
from locator.kernels.model import BY_CURRENT, DETECTED, FLASHES, Model, Reals, Scratch, Singles
from locator.kernels.reports import OVERLOAD, SCORE, UPTIME, draw, is_working, lane_numbers, share_above
from locator.kernels.special import clip, exp, normal_cdf, score_exceeded_by

NODES = 3 * SINGLE_LANES
# The integral's ends lie where the density has fallen by a factor of e to half of this.
SPAN_SQUARED = 18.0


@inline
def _clear(at_least: Singles, needed: int) -> None:
    for number in range(needed):
        store(at_least, number * SINGLE_LANES, 0.0)


@inline
def _add_station(at_least: Singles, needed: int, chance: Lanes) -> Lanes:
    """Update the chances that at least 1, 2 … of the stations so far report, and give that of the number needed."""
    fewer = after = zeros(at_least) + 1
    for number in range(needed):
        before = load(at_least, number * SINGLE_LANES)
        fewer, after = before, before + chance * (fewer - before)
        store(at_least, number * SINGLE_LANES, after)
    return after


@inline
def _share_reported(model: Model, at_least: Singles, table: Reals, count: int, least_score: float) -> float:
    """By the midpoint rule, with a score in each lane. A hard threshold counts by the part of a step above it."""
    low = max(least_score, -math.sqrt(SPAN_SQUARED))
    step = (math.sqrt(max(low, 0) ** 2 + SPAN_SQUARED) - low) / NODES
    total = reported = enough = zeros(at_least)
    is_soft = model.spread > 0.4 * step
    scale = 1 / model.spread if is_soft else 1 / step
    for node in range(0, NODES, SINGLE_LANES):
        score = (lane_numbers(at_least) + (node + 0.5)) * step + low
        density, current = exp((max(low, 0) ** 2 - score * score) * 0.5), exp(score * model.sigma_ln)
        _clear(at_least, model.min_stations)
        for i in range(count):
            margin = (score - table[i, SCORE]) * scale
            if i >= model.min_stations and not any_lane(margin > -5):
                break
            chance = normal_cdf(margin) if is_soft else clip(margin + 0.5, 0, 1)
            chance *= table[i, UPTIME] / (current * table[i, OVERLOAD] + 1)
            enough = _add_station(at_least, model.min_stations, chance)
        total, reported = total + density, reported + density * enough
    return float(share_above(least_score) * across(reported) / across(total))


@inline
def _share_of_flashes(model: Model, scratch: Scratch, table: Reals, count: int, share: float, strokes: float) -> float:
    """A flash sees one state of the network. Each lane keeps one state for strokes of every strength."""
    all_work, enough = True, zeros(scratch.at_least)
    _clear(scratch.at_least, model.min_stations)
    for i in range(count):
        all_work &= table[i, UPTIME] == 1
        enough = _add_station(scratch.at_least, model.min_stations, zeros(scratch.at_least) + table[i, UPTIME])
    # The states in which too few stations work detect nothing, and need no trials.
    alive = float(lane(enough, 0))
    mean = min(strokes / alive, 1.0)
    most = alive * share_of_flashes(model, mean)
    if all_work:
        return float(most)
    drawn, each = model.flash_draws
    states = sum_p = sum_f = sum_pp = sum_pf = zeros(table)
    for state in range(0, drawn, width(table)):
        working = hits = zeros(table)
        for i in range(count):
            working = where(is_working(model, table, i, state), working + 1, working)
        offset = (lane_numbers(table) + (state + 0.5)) * (1 / drawn)
        for stroke in range(each):
            # Sobol points a power of two apart can be nearly equal, hence the odd stride.
            score, trial = score_exceeded_by((offset + stroke) * (share / each)), (stroke + 1) * (drawn + 1) + state
            reports = draw(model, scratch, table, count, score, trial, state, model.max_ellipse_km < math.inf)
            hits = where(reports.detected, hits + 1, hits)
        p = hits * (share / each)
        f = share_of_flashes(model, p)
        states = where(working > model.min_stations - 0.5, states + 1, states)
        sum_p, sum_f, sum_pp, sum_pf = sum_p + p, sum_f + f, sum_pp + p * p, sum_pf + p * f
    if not across(states):
        return float(most)
    # The mean share of strokes is known, so the sample's is a control variate. Like states follow the curve's slope.
    scale = 1 / across(states)
    mean_p, mean_f = across(sum_p) * scale, across(sum_f) * scale
    tangent = model.strokes_per_flash / (1 + (model.strokes_per_flash - 1) * (mean + mean_p) / 2) ** 2
    slope = (across(sum_pf) * scale - mean_p * mean_f + 1e-3 * tangent) / (across(sum_pp) * scale - mean_p**2 + 1e-3)
    return float(min(max(alive * (mean_f + slope * (mean - mean_p)), strokes), most))


@inline
def tally_efficiencies(
    model: Model, scratch: Scratch, table: Reals, count: int, least_score: float, enough: float, detected: float
) -> None:
    """Of the trials, `enough` had enough reports, and `detected` were also kept."""
    strokes = _share_reported(model, scratch.at_least, table, count, least_score)
    if model.max_ellipse_km < math.inf:
        strokes *= detected / max(enough, 1)
    scratch.tally[DETECTED] = scratch.tally[FLASHES] = strokes
    if model.hearing == BY_CURRENT and strokes > 0:
        scratch.tally[FLASHES] = _share_of_flashes(model, scratch, table, count, share_above(least_score), strokes)
