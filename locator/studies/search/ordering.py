"""In which order to take a plan's actions, and in which stage each is paid for."""

from collections.abc import Sequence
from decimal import Decimal

from locator.studies.progress import Tick
from locator.studies.purchases.pool import Choice, Option, Pool, chosen
from locator.studies.search.surrogate import NEAR, SOFT, Scored, Surrogate


def build_order(surrogate: Surrogate, choice: Choice, tick: Tick) -> list[Option]:
    """An order that covers much early on, for the money.

    Adding the best one next is blind until there are stations enough to locate a stroke, so taking away the least
    missed one is tried too.
    """
    prices = {option: float(surrogate.pool.price([option])) + 1e-9 for option in choice}

    def share(scored: Scored) -> float:
        return float(scored.totals[0, SOFT] + 1e-4 * scored.totals[0, NEAR])

    def walk(current: Scored) -> tuple[float, list[Option]]:
        """Also gives the area under the curve of share against cost."""
        order, left, total = [], list(choice), 0.0
        while left:
            tried = {}
            for option in left:
                tried[option] = surrogate.score(chosen({option}.symmetric_difference(current.choice)), current)
                tick()
            rates = {option: (share(scored) - share(current)) / prices[option] for option, scored in tried.items()}
            order.append(best := max(rates, key=rates.__getitem__))
            left.remove(best)
            total, current = total + (share(current) + share(tried[best])) * prices[best], tried[best]
        return total, order

    (rising, added), (falling, removed) = walk(surrogate.score(())), walk(surrogate.score(choice))
    return added if rising >= falling else removed[::-1]


def staged(pool: Pool, order: Sequence[Option]) -> dict[Option, int]:
    """Each action's stage, from 1, in the order of taking. One that must wait lets cheaper ones go before it."""
    stages, left = dict[Option, int](), Decimal(0)
    for stage, budget in enumerate(pool.study.budgets or [pool.cost(order)], start=1):
        left += budget
        for option in order:
            if option not in stages and (cost := pool.cost([option])) <= left:
                stages[option], left = stage, left - cost
    return stages
