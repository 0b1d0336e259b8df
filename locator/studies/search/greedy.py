"""Buying greedily, by gain for the money, and bettering a plan by taking some of it out and buying again."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice
from random import Random

from locator.studies.progress import Tick
from locator.studies.purchases.pool import Choice, Option, Pattern, chosen
from locator.studies.search.neighbours import Neighbours
from locator.studies.search.ranking import Ranked
from locator.studies.search.surrogate import Scored, Surrogate

# An action of the usual price must add this much merit to be worth having.
LEAST_GAIN = 2e-5
# Where there are no stations yet, it takes up to this many to locate anything.
MOST_FRUITLESS = 6
REBUILD_SHORTLIST, MOST_REMOVED, MOST_MOVES = 24, 4, 24
# A rebuilt plan is taken up if it is worse by no more than about this share of the usual loss.
TOLERANCE = 0.25


def greedy_steps(
    neighbours: Neighbours,
    current: Scored,
    limit: Decimal,
    size: int,
    tick: Tick,
    *,
    capped: bool = True,
    removed: Sequence[Option] = (),
    thrift: float = 1.0,
) -> Iterator[tuple[Option, Scored]]:
    """Again and again, of a few random actions the one that adds the most for its price, until none fits the limit.

    The price counts to the power of `thrift`. The first action is none of those just `removed`, but may be near one.
    """
    surrogate, pool = neighbours.surrogate, neighbours.pool
    while pool.cheapest and (left := limit - pool.price(current.choice)) >= pool.price([pool.cheapest]):
        best = None
        for option in shortlist(neighbours, current, left, size, capped, removed):
            price = float(pool.price([option])) ** thrift + 1e-9
            bar = current.merit + best[0] * price if best else -math.inf
            if (merit := surrogate.preview(current, option, bar).merit) > bar:
                best = (merit - current.merit) / price, option
            tick()
        if best is None:
            return
        current, removed = surrogate.score(chosen([*current.choice, best[1]]), current), ()
        yield best[1], current


def build(surrogate: Surrogate, start: Choice, size: int, random: Random, tick: Tick) -> Choice:
    """Greedily, until the plan is enough, the money or the room is used up, or nothing more is gained."""
    study, first = surrogate.study, surrogate.score(start)
    steps = greedy_steps(Neighbours(surrogate, random), first, study.pool.budget, size, tick)
    choice = _while_useful(surrogate, first, steps, MOST_FRUITLESS).choice
    return choice if study.pool.allows(choice) else study.any_choice


def rebuild(surrogate: Surrogate, start: Choice, rounds: int, random: Random, tick: Tick) -> list[Ranked]:
    """Ruin and recreate: take out a few actions, and spend what that frees. Gives the plans that it came to.

    Once a plan is enough, the limit falls to just under its price.
    """
    study, pool, neighbours = surrogate.study, surrogate.pool, Neighbours(surrogate, random)
    current, limit, usual_loss = surrogate.score(start), pool.budget, 0.0
    found = [surrogate.ranked(current)]
    for _ in range(rounds):
        tick()
        if found[-1].is_enough(study):
            limit = min(limit, found[-1].price.next_minus())
        kept, removed, count = set(current.choice), list[Option](), random.randint(1, MOST_REMOVED)
        for option in random.sample(current.choice, len(current.choice)):
            if (len(removed) < count or pool.price([*kept]) > limit) and pool.allows([*kept - {option}]):
                kept.remove(option)
                removed.append(option)
        ruined = surrogate.score(chosen(kept), current)
        steps = greedy_steps(
            neighbours, ruined, limit, REBUILD_SHORTLIST, lambda: None, removed=removed, thrift=random.uniform(0.4, 1.1)
        )
        rebuilt = _while_useful(surrogate, ruined, steps, 0)
        found.append(surrogate.ranked(rebuilt))
        loss = current.merit - rebuilt.merit
        if (
            pool.price(current.choice) > limit
            or found[-1].is_enough(study)
            or loss <= TOLERANCE * usual_loss * random.expovariate(1)
        ):
            current = rebuilt
        if loss > 0:
            usual_loss = running_quantile(usual_loss, loss, 0.3)
    return found


def running_quantile(estimate: float, value: float, quantile: float) -> float:
    return estimate * 1.3 ** ((value > estimate) - 1 + quantile) or value


def _while_useful(surrogate: Surrogate, best: Scored, steps: Iterator[tuple[Option, Scored]], patience: int) -> Scored:
    study = surrogate.study
    if surrogate.ranked(best).is_enough(study):
        return best
    for _, scored in steps:
        if surrogate.ranked(scored).is_enough(study):
            return scored
        if not study.by_cost or scored.merit > best.merit + LEAST_GAIN:
            best = scored
        elif len(scored.choice) > len(best.choice) + patience:
            break
    return best


def shortlist(
    neighbours: Neighbours, current: Scored, left: Decimal, size: int, capped: bool, removed: Sequence[Option]
) -> list[Option]:
    """All builds and replacements if they are no more than that, or else so many at random; and a few moves."""
    pool, random = neighbours.pool, neighbours.random

    def fits(option: Option) -> bool:
        return option not in removed and pool.price([option]) <= left and pool.fits(option, current.choice, capped)

    listed = list(islice(pool.options(Pattern(["build", "replace"], None, None, None)), size + 1))
    whole = len(listed) <= size
    found = dict.fromkeys(filter(fits, listed) if whole else ())
    # A move takes longer to score, since it uncovers ground too.
    room = {False: 0 if whole else size, True: min(max(size // 4, 2), MOST_MOVES) if "move" in pool.kinds else 0}
    for turn in range(4 * size + 20):
        if not any(room.values()):
            break
        option = neighbours.varied(random.choice(removed)) if removed and turn % 2 else neighbours.fresh(current)
        if option and room[moves := option.kind == "move"] and option not in found and fits(option):
            found[option], room[moves] = None, room[moves] - 1
    return list(found)
