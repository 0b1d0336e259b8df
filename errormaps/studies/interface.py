"""What a kind of study provides. `Asked` is the library's dataclass for its request."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from errormaps import Json
from errormaps.api.serializers.strict import StrictSerializer
from errormaps.formats.wording.parts import Part
from errormaps.jobs.kinds import OnProgress
from errormaps.studies.studied import Studied
from errormaps.work.exports import Export
from locator import ErrorMap, Scenario

Asked = TypeVar("Asked")


@dataclass(frozen=True)
class Cost:
    work: float  # cells × trials × stations in range, over all its evaluations
    seconds: float  # of one core, roughly
    options: Json = field(default_factory=dict)  # decided now, and stored for `run`


class Child(NamedTuple):
    """A map to store as an evaluation of its own."""

    name: str  # untranslated
    error_map: ErrorMap
    seconds: float


@dataclass(frozen=True)
class Outcome:
    result: Json  # it holds every figure itself, and so outlives the children
    error_map: ErrorMap | None = None  # the study's own map
    children: Mapping[str, Child | None] = field(default_factory=dict)  # by the member of `result` that gets the id
    compared: tuple[str, str] | None = None  # the children to store as `comparison`, before and after


@dataclass(frozen=True, kw_only=True)
class Kind(Generic[Asked]):
    request: type[StrictSerializer]
    result: type[StrictSerializer]
    # From the request's fields without their nulls, and `settings`, `grid`, `region`, `terrain` and `catalogue` read.
    read: Callable[[Json], Asked]
    # The request that gives it again, with every default filled in, less `kind`.
    body_of: Callable[[Asked], Json]
    # Each must keep the limits of an evaluation.
    scenarios: Callable[[Asked], Sequence[Scenario]]
    # Also takes the request as it was sent.
    cost: Callable[[Asked, Json], Cost]
    # Also takes the cost's options, and the study's `id`. It writes nothing: it may run twice, or be killed half way.
    run: Callable[[Asked, Json, OnProgress], Outcome]
    # The reply's `shown`: named sections, which the page and the document both lay out.
    show: Callable[[Studied], Mapping[str, Sequence[Part]]]
    # The rows of results.csv, for programs and for people.
    rows: Callable[[Studied], Sequence[Json]]
    worded_rows: Callable[[Studied], Sequence[Json]]
    # The dotted path of a function from Studied to Report. It is imported late, since matplotlib takes seconds.
    report: str
    # The member of `result` that names the evaluation to set beside its own map, and the untranslated names of the two.
    before: str | None = None
    layouts: tuple[str, str] = ("", "")
    # False where no one layout lies behind its map, so that a point has no fixes to simulate and no shift.
    maps_one_layout: bool = True
    # Beyond the document, results.csv and districts.csv. For a study of another kind they answer 404.
    downloads: Sequence[Export] = ()
