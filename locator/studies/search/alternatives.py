"""What could take an action's place in a plan."""

from collections.abc import Iterable, Iterator
from itertools import islice
from random import Random

from locator.studies.progress import Tick
from locator.studies.purchases.pool import NONE, UNLIMITED, Choice, Option, Pool, chosen
from locator.studies.purchases.request import REFUSED_KM
from locator.studies.search.effort import ALTERNATIVES
from locator.studies.search.greedy import shortlist
from locator.studies.search.neighbours import Neighbours
from locator.studies.search.ranking import Ranked
from locator.studies.search.surrogate import Surrogate

# So many of the screen's favourites go on to be scored by the fine surrogate.
SHORTLIST = 6


def substitutes(
    screen: Surrogate, fine: Surrogate, choice: Choice, option: Option, tries: int, random: Random, tick: Tick
) -> dict[Option, Ranked]:
    """The best few, each with the plan that it makes. They are at other places than the action and each other."""
    study, pool, rest = fine.study, fine.pool, chosen(set(choice) - {option})
    fine_rest = fine.score(rest)
    screen_rest = fine_rest if screen is fine else screen.score(rest)
    neighbours = Neighbours(screen, random)
    options = shortlist(neighbours, screen_rest, UNLIMITED, tries, True, [option])

    def best(plans: dict[Option, Ranked], count: int) -> list[Option]:
        # Dearer than the budget allows is the last resort.
        order = sorted(plans, key=lambda one: (max(plans[one].price - pool.budget, 0), plans[one].key(study)))
        return list(islice(_at_distinct_places(pool, order), count))

    previews = {}
    for other in (one for one in options if not _same_place(pool, one, option)):
        ranked = screen.ranked(screen.preview(screen_rest, other))
        previews[other] = ranked._replace(share=ranked.merit)
        tick()
    plans = {other: fine.ranked(fine.score(previews[other].choice, fine_rest)) for other in best(previews, SHORTLIST)}
    return {other: plans[other] for other in best(plans, ALTERNATIVES)}


def _same_place(pool: Pool, one: Option, other: Option) -> bool:
    if NONE in (one.site, other.site):
        return one.site == other.site and one.station == other.station
    if pool.study.candidates:
        return one.site == other.site
    # In a small area the whole network may be no wider than what a refusal takes away.
    apart_km = min(max(REFUSED_KM, pool.sites.span_km / 50), pool.sites.span_km / 10)
    return pool.sites.apart_km(one.site, other.site) <= apart_km


def _at_distinct_places(pool: Pool, options: Iterable[Option]) -> Iterator[Option]:
    seen: list[Option] = []
    for option in options:
        if not any(_same_place(pool, option, other) for other in seen):
            seen.append(option)
            yield option
