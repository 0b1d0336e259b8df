"""Random actions and small changes to a plan, drawn towards the ground that the plan leaves uncovered."""

import math
from decimal import Decimal
from random import Random

import numpy as np

from locator.earth import Floats
from locator.kernels.geodesy import POSITION, frames_at
from locator.studies.purchases.pool import NONE, Choice, Option, chosen
from locator.studies.search.surrogate import Scored, Surrogate

TRIES = 12
# The share of new actions that go anywhere, whatever the plan needs. It is larger where candidates have
# sensors of their own, which may matter more than the place.
BLIND_SHARE = {False: 0.25, True: 0.8}


class Neighbours:
    """One thread's source of proposals."""

    def __init__(self, surrogate: Surrogate, random: Random) -> None:
        self.surrogate, self.pool, self.sites, self.random = surrogate, surrogate.pool, surrogate.pool.sites, random
        own = [surrogate.study.stations[index] for index in self.pool.own]
        self._own = frames_at([one.lat for one in own], [one.lon for one in own])[:, POSITION]
        self._ground_km = float(np.linalg.norm(np.ptp(surrogate.positions, axis=0)))
        self._needs: tuple[Scored | None, Floats] = None, np.empty(0)

    def propose(self, current: Scored, limit: Decimal) -> Choice | None:
        """One action is varied, exchanged, added or dropped. Others may then go or come, to suit the `limit`."""
        pool, random = self.pool, self.random
        for _ in range(TRIES):
            draw, kept = random.random() * (1 if pool.study.by_cost else 0.7), list(current.choice)
            gone = kept.pop(random.randrange(len(kept))) if kept and not 0.7 <= draw < 0.88 else None
            new = []
            if not gone or draw < 0.88:
                new.append(self.varied(gone) if gone and draw < 0.45 else self.fresh(current))
            if pool.study.by_cost and random.random() < 0.3 and pool.price([*kept, *filter(None, new)]) < limit:
                new.append(self.fresh(current))
            added: list[Option] = []
            for option in filter(None, new):
                if not any(pool.clash(option, other) for other in added):
                    kept = [other for other in kept if not pool.clash(option, other)]
                    added.append(option)
            if pool.study.by_cost and random.random() < 0.6:
                random.shuffle(kept)
                while kept and added and pool.price(kept + added) > limit:
                    kept.pop()
            if (choice := chosen(kept + added)) != current.choice and pool.allows(choice):
                return choice
        return None

    def fresh(self, current: Scored) -> Option | None:
        """Any action on offer, or None where the draw fell on one that is not."""
        pool, random = self.pool, self.random
        if not pool.kinds:
            return None
        kind, model = random.choice(pool.kinds), random.randrange(len(pool.models))
        place = None if random.random() < BLIND_SHARE[len(self.sites.by_sensor) > 1] else self._needy_place(current)
        if kind == "replace":
            return self._offered(Option(NONE, self._own_near(place), model))
        site = self.sites.anywhere(random) if place is None else random.choice(self.sites.nearest(place))
        return self._offered(Option(site, NONE, model) if kind == "build" else Option(site, self._own_near(None), NONE))

    def varied(self, option: Option) -> Option | None:
        """With another sensor, or at another place, on any scale from the next site to the whole area."""
        pool, random, sites = self.pool, self.random, self.sites
        model = random.randrange(len(pool.models))
        if option.site == NONE:
            if model == option.model:
                here = self._own[pool.own.index(option.station)]
                return self._offered(option._replace(station=self._own_near(self._around(here, self._ground_km / 4))))
            return self._offered(option._replace(model=model))
        if (len(pool.models) > 1 or "move" in pool.kinds) and random.random() < 0.35:
            moves = "move" in pool.kinds and ("build" not in pool.kinds or random.random() < 0.6)
            return self._offered(Option(option.site, *((self._own_near(None), NONE) if moves else (NONE, model))))
        scale_km = sites.step_km * (sites.span_km / 3 / sites.step_km) ** random.random()
        near = sites.nearest(self._around(sites.positions[option.site], scale_km))
        return self._offered(option._replace(site=next((site for site in near if site != option.site), option.site)))

    def _offered(self, option: Option) -> Option | None:
        return option if self.pool.offers(option) else None

    def _needy_place(self, current: Scored) -> Floats | None:
        if self._needs[0] is not current:
            self._needs = current, np.cumsum(self.surrogate.needs(current))
        if not (needs := self._needs[1])[-1] > 0:
            return None
        point = self.surrogate.positions[needs.searchsorted(self.random.random() * needs[-1])]
        reach_km = min(self.surrogate.study.settings.range_km or math.inf, self._ground_km)
        return self._around(point, reach_km / 2 * self.random.random())

    def _around(self, position: Floats, scale_km: float) -> Floats:
        return np.asarray(position + np.array([self.random.gauss(0, scale_km) for _ in range(3)]))

    def _own_near(self, place: Floats | None) -> int:
        if place is None:
            return self.random.choice(self.pool.own)
        return self.pool.own[int(((self._own - place) ** 2).sum(axis=1).argmin())]
