"""Building a plan greedily, and bettering it by simulated annealing."""

import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from random import Random

from locator.studies.progress import Tick
from locator.studies.purchases.pool import UNLIMITED, Choice, Option, chosen
from locator.studies.search.neighbours import Neighbours
from locator.studies.search.ranking import Ranked
from locator.studies.search.surrogate import Scored, Surrogate

QUANTILE = 0.15
# An action of the usual price must add this much merit to be worth having.
LEAST_GAIN = 2e-5
# The factor by which the exchange rate between money and merit moves at each step.
RATE_STEP = 1.03
# A screened plan is scored if it would be accepted with this many times the screen's usual error added.
SCREEN_MARGIN = 1.5


def greedy_steps(
    surrogate: Surrogate, start: Choice, limit: Decimal, shortlist: int, random: Random, tick: Tick, capped: bool = True
) -> Iterator[tuple[Option, Scored]]:
    """Again and again, of a few random actions the one that adds the most for its price, until none fits the limit."""
    pool, neighbours, current = surrogate.pool, Neighbours(surrogate, random), surrogate.score(start)
    while True:
        left, best = limit - pool.price(current.choice), None
        drawn = (neighbours.fresh(current) for _ in range(8 * shortlist + 20))
        fitting = (one for one in drawn if one and pool.price([one]) <= left and pool.fits(one, current.choice, capped))
        for option in dict.fromkeys(islice(fitting, shortlist)):
            price = float(pool.price([option])) + 1e-9
            bar = current.merit + best[0] * price if best else -math.inf
            if (tried := surrogate.score(chosen([*current.choice, option]), current, bar)).merit > bar:
                best = (tried.merit - current.merit) / price, option, tried
            tick()
        if best is None:
            return
        yield best[1], (current := best[2])


def build(surrogate: Surrogate, start: Choice, shortlist: int, random: Random, tick: Tick) -> Choice:
    """Greedily, until the plan is enough, the money or the room is used up, or nothing more is gained."""
    study, best, last = surrogate.study, surrogate.score(start), start
    if surrogate.ranked(best).is_enough(study):
        return start
    for _, scored in greedy_steps(surrogate, start, study.pool.budget, shortlist, random, tick):
        last = scored.choice
        if not study.by_cost or scored.merit > best.merit + LEAST_GAIN:
            best = scored
        if surrogate.ranked(scored).is_enough(study):
            return last
        # Where there are no stations yet, it takes several to locate anything.
        if len(last) > len(best.choice) + 6:
            break
    return best.choice if study.pool.allows(best.choice) else study.any_choice


def anneal(
    surrogate: Surrogate,
    start: Choice,
    steps: int,
    temperatures: tuple[float, float],
    random: Random,
    tick: Tick,
    screen: Surrogate | None = None,
) -> list[Ranked]:
    """Gives the plans within the budget that it scored in full.

    The `temperatures`, first and last, are shares of the usual loss from a step. So the schedule suits any problem,
    even one where all is covered and only the error is left to lower.

    Money counts against merit at a rate that rises while the plan is too dear and falls while it is not, so the
    chain keeps crossing the budget. Once a plan is enough, only a cheaper one counts as not too dear.

    A quicker surrogate may `screen` the steps: one that it shows to be hopeless is not scored.
    """
    study, pool, neighbours = surrogate.study, surrogate.pool, Neighbours(surrogate, random)
    current = surrogate.score(start)
    screened, screen_error = screen and screen.score(start), 0.0
    price, found, ceilings = pool.price(start), dict[Choice, Ranked](), dict[Choice, float]()
    usual_price = (
        float(price) / len(start) if price else float(pool.price([pool.cheapest]) if pool.cheapest else 0) or 1
    )
    rate = max(current.merit - surrogate.score(()).merit, 0.01) / (len(start) + 1) / usual_price / 4
    enough, record, usual_loss = UNLIMITED, -math.inf, 0.0

    def too_dear(price: Decimal) -> bool:
        return price > pool.budget or price >= enough

    def keep(scored: Scored) -> None:
        nonlocal enough, record
        if (ranked := surrogate.ranked(scored)).price <= pool.budget:
            found[scored.choice] = ranked
        if not too_dear(ranked.price):
            enough, record = (
                (ranked.price, -math.inf) if ranked.is_enough(study) else (enough, max(record, scored.merit))
            )

    keep(current)
    for step in range(steps):
        tick()
        rate = rate * RATE_STEP if too_dear(price) else rate / RATE_STEP
        rate = min(max(rate, LEAST_GAIN / usual_price), 1e3 / usual_price)
        if (choice := neighbours.propose(current, min(pool.budget, enough - Decimal("1e-9")))) is None:
            continue
        new_price = pool.price(choice)
        even = current.merit + rate * float(new_price - price)
        temperature = usual_loss * temperatures[0] * (temperatures[1] / temperatures[0]) ** (step / steps)
        bar = even + temperature * math.log(1 - random.random())
        # A plan that the chain will not take may still be the best yet.
        wanted = bar if too_dear(new_price) else min(bar, record + 1e-12)
        if (merit := ceilings.get(choice, math.inf)) < wanted or (too_dear(price) and new_price > price):
            continue
        tried = preview = None
        if screen and screened:
            preview = screen.score(choice, screened)
            merit = current.merit + surrogate.merit(current.totals + preview.totals - screened.totals)
            merit -= surrogate.merit(current.totals)
        if not preview or not screen_error or merit + SCREEN_MARGIN * screen_error >= wanted:
            tried = surrogate.score(choice, current, wanted)
            screen_error = _running_quantile(screen_error, abs(tried.merit - merit), 0.7) if preview else 0.0
            if tried.merit >= wanted or not study.survive_outage:
                keep(tried)
            merit = ceilings[choice] = tried.merit
        if merit < even:
            # A low one. Where nearly all is covered, most steps open a gap, and their losses would keep the search too
            # hot to tell one error from another.
            usual_loss = _running_quantile(usual_loss, even - merit, QUANTILE)
        if tried and merit >= bar:
            current, screened, price = tried, preview, new_price
    return list(found.values())


def _running_quantile(estimate: float, value: float, quantile: float) -> float:
    return estimate * 1.3 ** ((value > estimate) - 1 + quantile) or value
