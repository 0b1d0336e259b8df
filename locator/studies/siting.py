"""The optimise study: one plan that keeps all its rules, or the reason why there is none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from random import Random

import numpy as np

from locator.inputs.grid import Grid
from locator.inputs.network import Network, Station
from locator.inputs.scenario import Scenario, check_layout, default_grid, usual_stations_needed
from locator.messages import InputError, gettext_noop
from locator.studies.purchases.packing import pack
from locator.studies.purchases.pool import NONE, Choice, Option, Pattern, Pool, builds_in, chosen
from locator.studies.purchases.request import ADD, MIN_SPACING_KM, OBJECTIVES, Request

__all__ = ["ADD", "MIN_SPACING_KM", "OBJECTIVES", "OptimiseStudy"]

TRIED_LAYOUTS, TRIED_OPTIONS = 40, 2000


@dataclass(frozen=True, kw_only=True)
class OptimiseStudy(Request):
    """What to build, replace or move, for the largest area under `threshold_km` inside `region`.

    With `add` alone, exactly that many stations are built. With a `budget`, one amount or one for each stage, the plan
    covers the most. With a `target`, it costs the least. With both, it comes as near the target as it can, and then
    covers the most. Beside either, `add` caps the builds. With the `objective` "strokes", it is the `catalogue`'s
    strokes in that area that count.

    Sites are `candidates` or, with none, anywhere in `allowed` (by default the region) but `site_margin_km` from its
    border and from `excluded`. Either way they lie inside `allowed`, outside `excluded`, and `min_spacing_km` from
    each other and from the stations. No action matches a rule in `refused`, and one matches each in `insisted`.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_request(self)
        _check_objective(self, self.scenarios()[0].grid)

    def scenarios(self) -> list[Scenario]:
        """One possible layout, on a grid of about the size that the study will use."""
        network = Network(self.layout(self.any_choice))
        grid = self.grid or default_grid(network, self.settings, self.region)
        return [Scenario(network, grid, self.settings, self.region, terrain=self.terrain, catalogue=self.catalogue)]

    def layout(self, choice: Sequence[Option]) -> list[Station]:
        """The existing stations as the actions leave them, then the new ones in the order given."""
        return self.pool.layout(choice)

    def candidate_of(self, row: Option) -> int | None:
        """The index of the candidate at which an action puts a station."""
        return None if row.site == NONE or (index := int(self.pool.sites.candidates[row.site])) == NONE else index

    def can_locate(self, choice: Choice) -> bool:
        """Whether an evaluation would accept the layout."""
        return _refusal(self, choice) is None

    @property
    def skipped(self) -> dict[str, int]:
        """How many sites each rule took away."""
        return self.pool.sites.skipped

    @cached_property
    def pool(self) -> Pool:
        return Pool(self)

    @cached_property
    def insisted_choice(self) -> Choice:
        """The cheapest actions that give what is insisted on."""
        pool, choice = self.pool, list[Option]()
        # A rule that leaves the station or the site open gives way to those that name them.
        rules = sorted(enumerate(pool.insisted), key=lambda rule: (rule[1].sites, rule[1].stations).count(None))
        for index, pattern in rules:
            if any(map(pattern.matches, choice)):
                continue
            fitting = list(islice((one for one in pool.options(pattern) if pool.fits(one, choice)), TRIED_OPTIONS))
            if not fitting:
                raise _not_on_offer(self, index)
            choice.append(min(fitting, key=lambda option: pool.cost([option])))
        if pool.price(choice) > pool.budget:
            message = gettext_noop(
                "What is insisted on costs %(cost)s, and the budget is %(budget)s. Insist on less, or raise the budget."
            )
            raise InputError(
                "insisted", "over_budget", message, cost=self.money(pool.cost(choice)), budget=self.money(pool.budget)
            )
        return chosen(choice)

    @cached_property
    def any_choice(self) -> Choice:
        """A plan that keeps every rule, and that an evaluation would accept. By cost, it is among the smallest."""
        pool, errors, costs = self.pool, [], []
        least = max(_least_builds(self), builds_in(self.insisted_choice))
        # Stations in one line need one more beside it.
        for builds in range(least, min(least + 1, pool.most_builds) + 1) if self.by_cost else [pool.most_builds]:
            for choice in _choices(self, builds, insist=builds == least or not self.by_cost):
                if error := _refusal(self, choice):
                    errors.append(error)
                elif pool.price(choice) <= pool.budget:
                    return choice
                else:
                    costs.append(pool.cost(choice))
        if costs:
            message = gettext_noop(
                "A budget of %(budget)s does not buy a network that can locate a stroke. That takes %(cost)s."
            )
            raise InputError(
                "budget", "too_small", message, budget=self.money(pool.budget), cost=self.money(min(costs))
            )
        if errors[0].code == "collinear":
            message = gettext_noop(
                "The stations and the sites on offer lie in one line (collinear), so times cannot tell one side of it "
                "from the other. Offer sites off the line."
            )
            raise InputError("candidates" if self.candidates else "allowed", "collinear", message)
        raise errors[0]


def _refusal(study: OptimiseStudy, choice: Choice) -> InputError | None:
    try:
        check_layout(Network(study.layout(choice)), study.settings)
    except InputError as error:
        return error
    return None


def _choices(study: OptimiseStudy, builds: int, insist: bool) -> Iterator[Choice]:
    """A few plans with that many builds. If the sites have no room for them, `insist` raises the reason."""
    pool, start, random = study.pool, study.insisted_choice, Random(0)
    if (wanted := builds - builds_in(start)) == 0:
        yield start
        return

    def build_at(site: int) -> Option | None:
        options = pool.options(Pattern(["build"], {site}, None, None))
        # The models with bearings are the ones that need the fewest stations.
        return min(options, key=lambda one: (not _has_bearings(study, one), pool.cost([one])), default=None)

    among = pool.cheapest_sites
    if start or study.refused:
        among = [site for site in among if (option := build_at(site)) and pool.fits(option, start)]
    packed = chosen([*start, *filter(None, map(build_at, pack(pool.sites, np.array(among, int), wanted)))])
    if builds_in(packed) < builds:
        if insist:
            raise _no_room(study, builds, builds_in(packed))
        return
    for _ in range(TRIED_LAYOUTS):
        scattered = list(start)
        for _ in range(30 * wanted):
            if builds_in(scattered) < builds and (one := build_at(random.choice(among))) and pool.fits(one, scattered):
                scattered.append(one)
        yield chosen(scattered) if builds_in(scattered) == builds else packed
    yield packed


def _has_bearings(study: OptimiseStudy, option: Option) -> bool:
    return bool(study.settings.bearing_error_deg or study.pool.station(option).bearing_error_deg)


def _stations_needed(study: OptimiseStudy) -> int:
    own = (station.bearing_error_deg for stations in study.sensors.values() for station in stations)
    settings = study.settings
    return settings.min_stations or usual_stations_needed(settings, bool(settings.bearing_error_deg or any(own)))


def _least_builds(study: OptimiseStudy) -> int:
    return max(_stations_needed(study) + study.survive_outage - len(study.stations), 0)


def _check_request(study: OptimiseStudy) -> None:
    sited = study.candidates or study.allowed or (study.region and study.candidates is None)
    if not (sited or len(study.pool.sites) or ("replace" in study.pool.kinds and not _least_builds(study))):
        message = gettext_noop("Say where stations may go: give a list of candidates, or an allowed area.")
        raise InputError("candidates", "required", message)
    if study.add is not None and study.add < (least := _least_builds(study)):
        message = (
            gettext_noop(
                "A stroke must be heard by %(needed)s stations, and one more must be there to survive an outage. "
                "With %(count)s existing, add at least %(least)s."
            )
            if study.survive_outage
            else gettext_noop(
                "A stroke must be heard by %(needed)s stations. With %(count)s existing, add at least %(least)s."
            )
        )
        needed = _stations_needed(study)
        raise InputError("add", "too_few", message, needed=needed, count=len(study.stations), least=least)
    if study.grid and study.region and not study.region.cell_areas_km2(study.grid).any():
        message = gettext_noop("The region lies outside the grid. Move the grid, or leave it out.")
        raise InputError("grid", "region_beyond_grid", message)
    _check_sites(study, max(_least_builds(study), not study.pool.kinds) if study.by_cost else study.pool.most_builds)


def _check_objective(study: OptimiseStudy, grid: Grid) -> None:
    if study.objective not in OBJECTIVES:
        raise InputError("objective", "invalid_choice", gettext_noop("The objective must be area or strokes."))
    if study.objective == "area":
        return
    if study.catalogue is None:
        message = gettext_noop(
            "To cover the most strokes, a catalogue of them is needed. Add one, or cover the most area."
        )
        raise InputError("objective", "needs_catalogue", message)
    if not len(study.catalogue.on(grid, study.region).cells):
        message = gettext_noop(
            "None of the catalogue's strokes lies in the area to be served. Check that the catalogue is of this place."
        )
        raise InputError("catalogue", "no_strokes", message)


def _check_sites(study: OptimiseStudy, add: int) -> None:
    usable, skipped = len(study.pool.sites), study.skipped
    if study.candidates and usable < add:
        if usable == len(study.candidates):
            message = gettext_noop(
                "%(add)s stations cannot be chosen from %(count)s candidates. Add fewer, or list more."
            )
            raise InputError("add", "too_few_candidates", message, add=add, count=usable)
        message = gettext_noop(
            "Only %(usable)s of the %(count)s candidates can be used, and %(add)s are to be added: %(outside)s are "
            "outside the allowed area, %(excluded)s in an excluded area, %(crowded)s at or too near an existing "
            "station."
        )
        counts = {"usable": usable, "count": len(study.candidates), "add": int(add), **skipped}
        raise InputError("candidates", "too_few_candidates", message, **counts)
    if usable or not add:
        return
    if skipped["crowded"]:
        raise _no_room(study, add, 0)
    allowed = study.allowed or study.region
    if study.excluded and allowed and study.excluded.geometry.covers(allowed.geometry):
        message = gettext_noop("The excluded areas leave nothing of the allowed area. Exclude less, or allow more.")
        raise InputError("excluded", "no_room", message)
    message = gettext_noop(
        "No place in the allowed area is %(margin_km)s km from its border and from the excluded areas. Lower the "
        "margin, or allow more."
    )
    raise InputError("site_margin_km", "no_room", message, margin_km=f"{study.pool.sites.margin_km:g}")


def _no_room(study: OptimiseStudy, add: int, found: int) -> InputError:
    if not study.min_spacing_km:
        message = gettext_noop("Only %(found)s distinct sites are on offer. Add fewer stations, or offer more sites.")
        return InputError("add", "no_room", message, found=found)
    message = gettext_noop(
        "Room was found for only %(found)s of the %(add)s stations, at least %(spacing_km)s km from each other and "
        "from the existing ones. Lower the spacing, add fewer, or offer more sites."
    )
    values = {"found": found, "add": int(add), "spacing_km": f"{study.min_spacing_km:g}"}
    return InputError("min_spacing_km", "no_room", message, **values)


def _not_on_offer(study: OptimiseStudy, index: int) -> InputError:
    pool = study.pool
    pattern = pool.insisted[index]
    if pattern.stations and pattern.stations.isdisjoint(pool.own):
        message = gettext_noop("This station is somebody else's, so it cannot be replaced or moved.")
    elif pattern.sites == set():
        message = gettext_noop(
            "This site is outside the allowed area, in an excluded area, or at or too near an existing station."
        )
    elif not set(pattern.kinds) & set(pool.kinds):
        message = gettext_noop(
            "This study cannot take such an action. Replacing needs models and moving needs a cost, and both need a "
            "budget or a target."
        )
    elif next(pool.options(pattern), None) is None:
        message = gettext_noop("This is insisted on, but it is also refused, or it would change nothing.")
    else:
        message = gettext_noop(
            "This cannot be done beside the other actions insisted on: they need the same station or site, are too "
            "near each other, or build more than may be added."
        )
    return InputError(f"insisted.{index}", "conflict", message)
