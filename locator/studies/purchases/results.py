"""What `optimise` gives back. Every figure is from a full evaluation, and amounts of money add up exactly."""

from dataclasses import dataclass

from locator.inputs.network import Station
from locator.results.advice import Advice
from locator.results.coverage import Coverage
from locator.results.error_map import ErrorMap
from locator.studies.targets import Check, Outcome
from locator.studies.variations import Variation


@dataclass(frozen=True)
class WorstCase:
    """The outage that leaves the least of the objective. `station` is None where there is no station to lose."""

    station: Station | None
    served_km2: float
    coverage: tuple[Coverage, ...]
    served_strokes: int | None = None


@dataclass(frozen=True)
class Step:
    """The network after the first `added` actions, which `cost` that much. A search for that sum may do better.

    `served_km2` is the area under the study's threshold, inside the region where there is one, and `mean_error_km`
    is the mean over it. With a catalogue, `served_strokes` are those in it. The existing network is `stage` 0.
    """

    added: int
    served_km2: float
    mean_error_km: float | None
    coverage: tuple[Coverage, ...]
    worst_case: WorstCase | None
    served_strokes: int | None = None
    cost: float = 0.0
    stage: int = 0


@dataclass(frozen=True)
class Site:
    """A station to build. A gain is what it adds to the actions before it; `candidate` is its place in their list."""

    station: Station
    candidate: int | None
    gain_km2: float
    worst_case_gain_km2: float | None
    gain_strokes: int | None = None


@dataclass(frozen=True, kw_only=True)
class Purchase:
    """A build, replace or move. `station` is the existing one that it changes, and `candidate` its site's index.

    `name`, `lat`, `lon` and `district` are of the place where the sensor ends up.
    """

    kind: str
    station: str | None
    candidate: int | None
    model: str | None
    cost: float
    name: str
    lat: float
    lon: float
    district: str | None
    from_lat: float | None
    from_lon: float | None


@dataclass(frozen=True, kw_only=True)
class Alternative(Outcome, Purchase):
    """What the whole plan would cost and cover with this purchase in the place of an action."""

    total_cost: float
    within_budget: bool


@dataclass(frozen=True, kw_only=True)
class Action(Purchase):
    """A gain is what it adds to the actions before it. `index` is its station's place in the `after` network."""

    stage: int
    index: int
    insisted: bool
    gain_km2: float
    gain_fraction: float | None
    gain_strokes: int | None
    worst_case_gain_km2: float | None
    alternatives: tuple[Alternative, ...]


@dataclass(frozen=True)
class Stage:
    """`left` is what carries over to the next. Without a budget there is one stage, which has neither."""

    stage: int
    budget: float | None
    cost: float
    left: float | None


@dataclass(frozen=True, kw_only=True)
class CurvePoint(Outcome):
    """After so many `actions`. The points past the plan's end each add one `further` purchase."""

    cost: float
    actions: int
    further: Purchase | None


@dataclass(frozen=True)
class OptimiseResult:
    """`actions` are in the order in which to take them, and `sites` are the builds among them.

    `before` is None where the existing stations locate nothing. With `survive_outage`, the figures of `checks`,
    `curve` and the alternatives are the least that any one outage leaves; `sensitivity` is of the whole network.
    """

    sites: tuple[Site, ...]
    steps: tuple[Step, ...]
    before: ErrorMap | None
    after: ErrorMap
    warnings: tuple[Advice, ...]
    actions: tuple[Action, ...] = ()
    cost: float = 0.0
    stages: tuple[Stage, ...] = ()
    checks: tuple[Check, ...] = ()
    curve: tuple[CurvePoint, ...] = ()
    sensitivity: tuple[Variation, ...] = ()

    @property
    def shortfalls(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if not check.met)

    @property
    def target_met(self) -> bool | None:
        return not self.shortfalls if self.checks else None
