"""Bettering a plan by simulated annealing."""

import math
from decimal import Decimal
from random import Random

from locator.studies.progress import Tick
from locator.studies.purchases.pool import UNLIMITED, Choice, chosen
from locator.studies.search.greedy import LEAST_GAIN, running_quantile
from locator.studies.search.neighbours import Neighbours
from locator.studies.search.ranking import Ranked
from locator.studies.search.surrogate import Scored, Surrogate

QUANTILE = 0.15
# The factor by which the exchange rate between money and merit moves at each step.
RATE_STEP = 1.004
# Money counts by these factors of that rate under and over the limit, which holds a chain near it.
UNDER_LIMIT, OVER_LIMIT = 0.7, 1.4
# A screened plan is scored if it would be accepted with this many times the screen's usual error added.
SCREEN_MARGIN = 1.5


class Spending:
    """How one chain weighs money against merit.

    The rate rises slowly while the chain's plan is too dear and falls while it is not, so the chain keeps crossing the
    limit. That is the budget or, once a plan is enough, just under the price of the cheapest such.
    """

    def __init__(self, surrogate: Surrogate, start: Scored) -> None:
        pool = surrogate.pool
        self.limit, self.price = pool.budget, pool.price(start.choice)
        usual_price = float(self.price / len(start.choice) if self.price else pool.cost(filter(None, [pool.cheapest])))
        self._least_rate = LEAST_GAIN / (usual_price or 1)
        # At first, what the plan's least useful action gives for its price.
        rates = [
            (start.merit - surrogate.score(chosen(set(start.choice) - {option}), start).merit) / float(price)
            for option in start.choice
            if surrogate.study.by_cost and (price := pool.price([option]))
        ]
        self._rate = max(min(rates, default=0), 50 * self._least_rate)

    def adapt(self) -> None:
        self._rate = min(max(self._rate * RATE_STEP ** (1 if self.price > self.limit else -1), self._least_rate), 1e9)

    def merit_owed(self, price: Decimal) -> float:
        """By how much a plan at this price must beat the chain's own to be as good."""
        over = max(price, self.limit) - max(self.price, self.limit) if self.limit < UNLIMITED else 0
        return self._rate * (UNDER_LIMIT * float(price - self.price) + (OVER_LIMIT - UNDER_LIMIT) * float(over))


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

    A quicker surrogate may `screen` the steps: one that it shows to be hopeless is not scored.
    """
    study, pool, neighbours = surrogate.study, surrogate.pool, Neighbours(surrogate, random)
    current = surrogate.score(start)
    spending, screened, screen_error = Spending(surrogate, current), screen and screen.score(start), 0.0
    found, ceilings, record, usual_loss = dict[Choice, Ranked](), dict[Choice, float](), -math.inf, 0.0

    def keep(scored: Scored) -> None:
        nonlocal record
        if (ranked := surrogate.ranked(scored)).price <= pool.budget:
            found[scored.choice] = ranked
        if ranked.price <= spending.limit:
            record = max(record, scored.merit)
            if ranked.is_enough(study):
                spending.limit, record = ranked.price.next_minus(), -math.inf

    keep(current)
    for step in range(steps):
        tick()
        spending.adapt()
        if (choice := neighbours.propose(current, spending.limit)) is None:
            continue
        price = pool.price(choice)
        even = current.merit + spending.merit_owed(price)
        temperature = usual_loss * temperatures[0] * (temperatures[1] / temperatures[0]) ** (step / steps)
        bar = even + temperature * math.log(1 - random.random())
        # A plan that the chain will not take may still be the best yet.
        wanted = bar if price > spending.limit else min(bar, record + 1e-12)
        if (merit := ceilings.get(choice, math.inf)) < wanted or spending.limit < spending.price < price:
            continue
        tried = preview = None
        if screen and screened:
            preview = screen.score(choice, screened)
            merit = surrogate.merit(current.totals + preview.totals - screened.totals)
        if not screen_error or merit + SCREEN_MARGIN * screen_error >= wanted:
            tried = surrogate.score(choice, current, wanted)
            screen_error = running_quantile(screen_error, abs(tried.merit - merit), 0.7) if preview else 0.0
            if tried.merit >= wanted or not study.survive_outage:
                keep(tried)
            merit = ceilings[choice] = tried.merit
        if merit < even:
            # A low one. Where nearly all is covered, most steps open a gap, and their losses would keep the search too
            # hot to tell one error from another.
            usual_loss = running_quantile(usual_loss, even - merit, QUANTILE)
        if tried and merit >= bar:
            current, screened, spending.price = tried, preview, price
    return list(found.values())
