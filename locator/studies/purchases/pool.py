"""Every action on offer: what it costs, what it does to the network, and which may be taken together."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple

from locator.inputs.network import Station
from locator.inputs.parameters import SENSOR_FIELDS
from locator.studies.purchases.request import ADD, ActionRule, Request, SensorModel, exact
from locator.studies.purchases.sites import Sites

NONE = -1
UNLIMITED = Decimal("Infinity")
# Gives a free site its name, from its latitude and longitude.
SiteNamer = Callable[[float, float], str]


class Option(NamedTuple):
    """An action, as indices. A build has no station, a replacement no site and a move no model."""

    site: int
    station: int
    model: int

    @property
    def kind(self) -> str:
        return "build" if self.station == NONE else "replace" if self.site == NONE else "move"


# The actions of one plan, sorted.
Choice = tuple[Option, ...]


class Pattern(NamedTuple):
    """An `ActionRule` as indices. None stands for any."""

    kinds: list[str]
    sites: set[int] | None
    stations: set[int] | None
    model: int | None

    def matches(self, option: Option) -> bool:
        return (
            (self.sites is None or option.site in self.sites)
            and (self.stations is None or option.station in self.stations)
            and self.model in (None, option.model)
            and option.kind in self.kinds
        )


class Pool:
    """With `add` alone, only builds are on offer, the search prices each at 1, and `add` is its budget."""

    def __init__(self, study: Request) -> None:
        self.study, self.sites = study, Sites(study)
        self.models = list(study.models or [SensorModel("sensor", 1)])
        self.own = [index for index, station in enumerate(study.stations) if not station.fixed]
        self.most_builds = int(ADD.maximum) if study.add is None else study.add
        self.budget = sum(study.budgets, Decimal(0)) if study.budgets else UNLIMITED
        if not study.by_cost:
            self.budget = Decimal(self.most_builds)
        possible = {
            "build": len(self.sites) and self.most_builds,
            "replace": study.by_cost and self.own and study.models,
            "move": study.by_cost and self.own and len(self.sites) and study.move_cost is not None,
        }
        self.kinds = [kind for kind, offered in possible.items() if offered]
        self.insisted = [self._pattern(rule, False) for rule in study.insisted]
        self._refused = [self._pattern(rule, True) for rule in study.refused]
        self._idle: dict[Option, bool] = {}
        # The last stands where an option has no model.
        self._prices = [*(exact(model.price) for model in self.models), exact(study.move_cost or 0)]

    def cost(self, options: Iterable[Option]) -> Decimal:
        costs = (self._prices[model] + (0 if site == NONE else self.sites.cost(site)) for site, _, model in options)
        return sum(costs, Decimal(0))

    def price(self, options: Sequence[Option]) -> Decimal:
        """What the search counts against `budget`."""
        return self.cost(options) if self.study.by_cost else Decimal(len(options))

    def offers(self, option: Option) -> bool:
        if option.site == NONE and self._changes_nothing(option):
            return False
        return not any(pattern.matches(option) for pattern in self._refused)

    def options(self, pattern: Pattern | None = None) -> Iterator[Option]:
        """All that are on offer, or those of them that match. Of each kind, the cheapest sites come first."""
        kinds, named, stations, model = pattern or Pattern(self.kinds, None, None, None)
        sites = self.cheapest_sites if named is None else sorted(named)
        own = [station for station in self.own if stations is None or station in stations]
        models = range(len(self.models)) if model is None else [model]
        parts = {"replace": ([NONE], own, models), "build": (sites, [NONE], models), "move": (sites, own, [NONE])}
        for kind, (where, which, what) in parts.items():
            if kind in kinds and kind in self.kinds:
                every = (Option(site, station, one) for site in where for station in which for one in what)
                yield from filter(self.offers, every)

    def clash(self, one: Option, other: Option) -> bool:
        """Whether they need the same station, or sites too near each other. Every site is far enough from a station."""
        if one.station == other.station != NONE:
            return True
        sited = NONE not in (one.site, other.site)
        return sited and self.sites.apart_km(one.site, other.site) < self.sites.least_chord_km

    def fits(self, option: Option, others: Sequence[Option], capped: bool = True) -> bool:
        if capped and option.station == NONE and builds_in(others) >= self.most_builds:
            return False
        return not any(self.clash(option, other) for other in others)

    def allows(self, choice: Sequence[Option]) -> bool:
        """Whether options that do not clash make a plan, whatever it costs."""
        builds = builds_in(choice)
        counted = builds <= self.most_builds if self.study.by_cost else builds == self.most_builds
        return counted and all(any(map(pattern.matches, choice)) for pattern in self.insisted)

    def station(self, option: Option) -> Station:
        """As the action leaves it. A free site has no name yet.

        The altitude belongs to the place. A new sensor keeps none of the other values of the one that it replaces.
        """
        values: dict[str, Any] = {} if option.model == NONE else dict(self.models[option.model].values)
        if option.site == NONE:
            old = self.study.stations[option.station]
            return Station(old.name, old.lat, old.lon, **{"altitude_m": old.altitude_m} | values)
        site = self.site(option.site)
        if option.station == NONE:
            own = {name: getattr(site, name) for name in SENSOR_FIELDS}
            return Station(site.name, site.lat, site.lon, **own | values)
        return replace(self.study.stations[option.station], lat=site.lat, lon=site.lon, altitude_m=site.altitude_m)

    def site(self, site: int) -> Station:
        if self.study.candidates and (candidate := self.sites.candidates[site]) != NONE:
            return self.study.candidates[int(candidate)]
        return Station("", float(self.sites.lats[site]), float(self.sites.lons[site]))

    def site_names(self, options: Iterable[Option], name_site: SiteNamer | None = None) -> dict[int, str]:
        """A candidate keeps its name. Free sites get distinct ones, by default N1, N2 and so on."""
        taken, names = {station.name for station in self.study.stations}, {}
        for option in options:
            if option.site == NONE or option.site in names:
                continue
            site = self.site(option.site)
            if self.sites.candidates[option.site] == NONE:
                stem = name_site(site.lat, site.lon) if name_site else ""
                tried = ((f"{stem} {n}" if n > 1 else stem) if stem else f"N{n}" for n in count(1))
                site = replace(site, name=next(name for name in tried if name not in taken))
            names[option.site] = site.name
            taken.add(site.name)
        return names

    def layout(self, options: Sequence[Option], names: dict[int, str] | None = None) -> list[Station]:
        """The existing stations as the actions leave them, then the new ones in the order given."""
        stations, names = list(self.study.stations), names or self.site_names(options)
        for option in options:
            if option.station == NONE:
                stations.append(replace(self.station(option), name=names[option.site]))
            else:
                stations[option.station] = self.station(option)
        return stations

    @cached_property
    def cheapest_sites(self) -> list[int]:
        sites = range(len(self.sites))
        return sorted(sites, key=self.sites.cost) if self.study.candidates else list(sites)

    @cached_property
    def cheapest(self) -> Option | None:
        firsts = []
        for kind in self.kinds:
            for model in [None] if kind == "move" else range(len(self.models)):
                firsts.append(next(self.options(Pattern([kind], None, None, model)), None))
        return min(filter(None, firsts), key=lambda option: self.cost([option]), default=None)

    @cached_property
    def most_actions(self) -> int:
        """No plan has more."""
        most = min(self.most_builds, len(self.sites)) + (len(self.own) if self.kinds != ["build"] else 0)
        least = self.price([self.cheapest]) if self.cheapest else None
        return 0 if least is None else int(min(Decimal(most), self.budget / least)) if least else most

    def _changes_nothing(self, replacement: Option) -> bool:
        if replacement not in self._idle:
            self._idle[replacement] = self.station(replacement) == self.study.stations[replacement.station]
        return self._idle[replacement]

    def _pattern(self, rule: ActionRule, refusing: bool) -> Pattern:
        stations = {index for index, station in enumerate(self.study.stations) if station.name == rule.station}
        model = None if rule.model is None else [model.name for model in self.models].index(rule.model)
        return Pattern(rule.kinds, self.sites.named_by(rule, refusing), stations or None, model)


def builds_in(options: Iterable[Option]) -> int:
    return sum(option.station == NONE for option in options)


def chosen(options: Iterable[Option]) -> Choice:
    return tuple(sorted(options))
