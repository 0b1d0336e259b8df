"""Building a choice of sites greedily, and bettering it one move at a time."""

import math
from collections.abc import Callable, Iterator
from random import Random

from locator.kernels.model import RANGE_KM
from locator.studies.pool import Choice, Pool
from locator.studies.surrogate import Scored, Surrogate

# Called after each step of work; it raises to stop the search.
Tick = Callable[[], None]
Scores = dict[Choice, float]
JUMP_SHARE, QUANTILE = 0.15, 0.15


def build(surrogate: Surrogate, shortlist: int, random: Random, tick: Tick) -> Choice | None:
    """Add the best of a few random sites, again and again. None if the spacing leaves no room for the last."""
    pool, current = surrogate.pool, surrogate.score(())
    for _ in range(surrogate.study.add):
        best = None
        for site in _shortlist(pool, current, shortlist, random):
            tried = surrogate.score(tuple(sorted((*current.choice, site))), current, best.score if best else -math.inf)
            best = tried if best is None or tried.score > best.score else best
            tick()
        if best is None:
            return None
        current = best
    return current.choice


def anneal(
    surrogate: Surrogate, start: Choice, steps: int, temperatures: tuple[float, float], random: Random, tick: Tick
) -> Scores:
    """Simulated annealing; gives every choice that it accepted.

    The `temperatures`, first and last, are shares of the usual loss from a move. So the schedule suits
    any problem, even one where all is covered and only the error is left to lower.
    """
    pool, current = surrogate.pool, surrogate.score(start)
    accepted, ceilings, usual_loss = {start: current.score}, dict[Choice, float](), 0.0
    for step in range(steps):
        tick()
        choice = _move(pool, current.choice, random)
        if choice is None:
            continue
        temperature = usual_loss * temperatures[0] * (temperatures[1] / temperatures[0]) ** (step / steps)
        bar = current.score + temperature * math.log(1 - random.random())
        if ceilings.get(choice, math.inf) < bar:
            continue
        tried = surrogate.score(choice, current, bar)
        ceilings[choice] = tried.score
        if (loss := current.score - tried.score) > 0:
            # A running low quantile. Where nearly all is covered, most moves open a gap, and their losses would keep
            # the search too hot to tell one error from another.
            usual_loss = usual_loss * 1.3 ** ((loss > usual_loss) - 1 + QUANTILE) or loss
        if tried.score >= bar:
            current, accepted[choice] = tried, tried.score
    return accepted


def build_order(surrogate: Surrogate, choice: Choice, tick: Tick) -> list[int]:
    """The chosen sites in an order that covers much early on.

    Adding the best one next is blind until there are stations enough to locate a stroke, so taking away the least
    missed one is tried too.
    """

    def walk(current: Scored, change: Callable[[Choice, int], Choice]) -> tuple[float, list[int]]:
        order, left, total = [], list(choice), current.score
        while left:
            best = None
            for site in left:
                tried = surrogate.score(change(current.choice, site), current, best[0].score if best else -math.inf)
                best = (tried, site) if best is None or tried.score > best[0].score else best
                tick()
            assert best
            current, total = best[0], total + best[0].score
            order.append(best[1])
            left.remove(best[1])
        return total, order

    rising, added = walk(surrogate.score(()), lambda sites, site: tuple(sorted((*sites, site))))
    falling, removed = walk(surrogate.score(choice), lambda sites, site: tuple(one for one in sites if one != site))
    return added if rising >= falling else removed[::-1]


def _shortlist(pool: Pool, current: Scored, size: int, random: Random) -> Iterator[int]:
    members, seen = current.point_scores.members, set()
    for _ in range(8 * size + 20):
        site = pool.anywhere(random)
        if members and random.random() < 0.3:
            # With a short range, a site is worth nothing unless it has others nearby.
            row = random.choice(members)
            site = pool.near(row, min(pool.sensors[row, RANGE_KM], pool.span_km) / 2, random)[0]
        if site not in seen and pool.fits(site, current.choice):
            seen.add(site)
            yield site
            if len(seen) == size:
                return


def _move(pool: Pool, choice: Choice, random: Random) -> Choice | None:
    """One station goes to another site: anywhere, or nearby on any scale from the next site to the whole area."""
    for _ in range(5):
        others = list(choice)
        moved = others.pop(random.randrange(len(others)))
        if random.random() < JUMP_SHARE:
            sites = [pool.anywhere(random)]
        else:
            sites = pool.near(moved, pool.step_km * (pool.span_km / 3 / pool.step_km) ** random.random(), random)
        for site in sites:
            if site != moved and pool.fits(site, others):
                return tuple(sorted([*others, site]))
    return None
