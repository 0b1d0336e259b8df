"""The question that the optimiser is asked, and the checks that need no look at the sites."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal
from typing import Any, TypeVar

from locator.inputs.catalogue import Catalogue
from locator.inputs.grid import Grid
from locator.inputs.network import Network, Station, check_position
from locator.inputs.parameters import PARAMETERS, SENSOR_FIELDS, Parameter
from locator.inputs.region import Region
from locator.inputs.scenario import check_sensors, station_to_dict
from locator.inputs.settings import Settings
from locator.inputs.terrain import Terrain
from locator.messages import InputError, gettext_noop
from locator.studies.targets import Target
from locator.studies.thresholds import with_threshold

T = TypeVar("T")

ADD = Parameter("", 1, 1, 200, integer=True)
MIN_SPACING_KM = Parameter("km", 0, 0, 10_000)
SITE_MARGIN_KM = Parameter("km", None, 0, 1000)
MONEY = Parameter("", None, 0, 1e15)
OBJECTIVES = ("area", "strokes")
ACTION_KINDS = ("build", "replace", "move")
MAX_MODELS, MAX_STAGES, MAX_RULES, MAX_CURRENCY_LENGTH = 20, 20, 500, 20
# Refusing a place refuses its surroundings too, or the next site of the lattice would take its place.
REFUSED_KM = 5.0


class _Default(int):
    """Tells an `add` that was left out from one that was given, while the signature keeps its released default."""


def exact(amount: float) -> Decimal:
    """The amount as it was written, so that 0.1 and 0.2 come to 0.3."""
    return Decimal(repr(float(amount)))


def _check_money(field: str, amount: object) -> None:
    if isinstance(amount, int | float) and amount < 0:
        message = gettext_noop("An amount of money cannot be negative, and this is %(value)s. Give 0 or more.")
        raise InputError(field, "out_of_range", message, value=amount)
    MONEY.check(field, amount)


@dataclass(frozen=True)
class SensorModel:
    """What can be bought. `values` are a station's own, such as `timing_error_us`; the settings give the rest."""

    name: str
    price: float
    values: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError("name", "required", gettext_noop("Give each model a name."))
        _check_money("price", self.price)
        object.__setattr__(self, "values", {name: value for name, value in self.values.items() if value is not None})
        for name, value in self.values.items():
            if name not in SENSOR_FIELDS:
                message = gettext_noop("A model has no such value. It may have: %(names)s.")
                raise InputError(name, "unknown_field", message, names=", ".join(SENSOR_FIELDS))
            PARAMETERS[name].check(name, value)


@dataclass(frozen=True)
class CandidateSite(Station):
    """A candidate with a cost of its own, in place of the study's `site_cost`."""

    site_cost: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.site_cost is not None:
            _check_money("site_cost", self.site_cost)


@dataclass(frozen=True, kw_only=True)
class ActionRule:
    """Matches every action that has all the fields given. `station` and `model` are names, `candidate` an index."""

    kind: str | None = None
    station: str | None = None
    candidate: int | None = None
    model: str | None = None
    lat: float | None = None
    lon: float | None = None

    def __post_init__(self) -> None:
        if all(value is None for value in vars(self).values()):
            raise InputError("", "required", gettext_noop("Name a site, a station, a model or a kind of action."))
        if self.kind not in (None, *ACTION_KINDS):
            raise InputError("kind", "invalid_choice", gettext_noop("An action is build, replace or move."))
        if self.lat is not None or self.lon is not None:
            check_position(self.lat, self.lon)  # type: ignore[arg-type]
        if not self.kinds or (self.candidate is not None and self.lat is not None):
            message = gettext_noop(
                "No action has all of these. A build has a site and a model, a replacement a station and a model, and "
                "a move a station and a site. A site is a candidate or a position."
            )
            raise InputError("", "conflict", message)

    @property
    def kinds(self) -> list[str]:
        """Those of the actions that it can match."""
        site = self.lat if self.candidate is None else self.candidate
        foreign = dict(zip(ACTION_KINDS, (self.station, site, self.model), strict=True))
        return [kind for kind in ACTION_KINDS if foreign[kind] is None and self.kind in (None, kind)]


@dataclass(frozen=True, kw_only=True)
class Request:
    """The fields of an `OptimiseStudy`."""

    stations: Sequence[Station] = ()
    add: int | None = _Default(1)
    threshold_km: float | None = None
    candidates: Sequence[Station] | None = None
    allowed: Region | None = None
    excluded: Region | None = None
    min_spacing_km: float = 0.0
    survive_outage: bool = False
    settings: Settings = field(default_factory=Settings)
    grid: Grid | None = None
    region: Region | None = None
    terrain: Terrain | None = None
    catalogue: Catalogue | None = None
    objective: str = "area"
    models: Sequence[SensorModel] | None = None
    site_cost: float = 0.0
    move_cost: float | None = None
    budget: float | Sequence[float] | None = None
    target: Target | None = None
    currency: str = ""
    site_margin_km: float | None = None
    refused: Sequence[ActionRule] = ()
    insisted: Sequence[ActionRule] = ()

    def __post_init__(self) -> None:
        add = None if self.by_cost and isinstance(self.add, _Default) else self.add
        if add is not None:
            replace(ADD, minimum=0 if self.by_cost else ADD.minimum).check("add", add)
        elif not self.by_cost:
            raise InputError("add", "required", gettext_noop("Give a budget, a target or how many stations to add."))
        MIN_SPACING_KM.check("min_spacing_km", self.min_spacing_km)
        if self.site_margin_km is not None:
            SITE_MARGIN_KM.check("site_margin_km", self.site_margin_km)
        settings, threshold_km = with_threshold(self.settings, self.threshold_km)
        if self.target and self.target.district_fraction is not None:
            settings = replace(settings, min_district_fraction=self.target.district_fraction)
        resolved = {"settings": settings, "threshold_km": threshold_km, "add": None if add is None else int(add)}
        lists = {name: tuple(getattr(self, name)) for name in ("stations", "refused", "insisted")}
        for name, value in (resolved | lists).items():
            object.__setattr__(self, name, value)
        if len(self.stations) > 1:
            Network(self.stations)
        for check in (_check_prices, _check_target, _check_rules, _check_method):
            check(self)

    @property
    def by_cost(self) -> bool:
        """Whether a budget or a target decides how much is bought. If not, exactly `add` stations are built."""
        return self.budget is not None or self.target is not None

    @property
    def budgets(self) -> list[Decimal]:
        """One for each stage."""
        return [exact(amount) for amount in _amounts(self).values()]

    @property
    def sensors(self) -> dict[str, Sequence[Station]]:
        """All that has a sensor's own values, by its field. A model stands at no place in particular."""
        models = [Station(model.name, 0, 0, **model.values) for model in self.models or ()]
        return {"stations": self.stations, "candidates": self.candidates or (), "models": models}

    def money(self, amount: Decimal) -> str:
        """For a message."""
        return f"{amount.normalize():,f} {self.currency}".strip()


def purchases_from_dict(body: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a request's fields that an `OptimiseStudy` takes as dataclasses. What is null or absent is left out."""

    def model(name: str = "", price: Any = None, **values: float) -> SensorModel:
        return SensorModel(name, price, values)

    named = [{"name": f"C{number}", **row} for number, row in enumerate(body.get("candidates") or (), start=1)]
    lists: dict[str, Callable[..., object]] = {
        "candidates": CandidateSite,
        "models": model,
        "refused": ActionRule,
        "insisted": ActionRule,
    }
    found: dict[str, Any] = {
        name: [
            _built(kind, row, f"{name}.{index}")
            for index, row in enumerate(named if name == "candidates" else body[name])
        ]
        for name, kind in lists.items()
        if body.get(name) is not None
    }
    return found | ({} if body.get("target") is None else {"target": _built(Target, body["target"], "target")})


def purchases_to_dict(study: Request) -> dict[str, Any]:
    """The fields that say what may be bought, as JSON values."""

    def given(rule: ActionRule) -> dict[str, Any]:
        return {name: value for name, value in vars(rule).items() if value is not None}

    models = [{"name": model.name, "price": model.price, **model.values} for model in study.models or ()]
    return {
        **{name: getattr(study, name) for name in ("add", "site_cost", "move_cost", "currency", "site_margin_km")},
        "candidates": study.candidates and [station_to_dict(site) for site in study.candidates],
        "models": models or None,
        "budget": list(study.budget) if isinstance(study.budget, Sequence) else study.budget,
        "target": study.target and asdict(study.target),
        "refused": [given(rule) for rule in study.refused],
        "insisted": [given(rule) for rule in study.insisted],
    }


def _built(kind: Callable[..., T], row: Mapping[str, Any], field: str) -> T:
    try:
        return kind(**row)
    except InputError as error:
        raise error.within(field) from None


def _amounts(study: Request) -> dict[str, float]:
    if isinstance(study.budget, Sequence):
        return {f"budget.{index}": amount for index, amount in enumerate(study.budget)}
    return {} if study.budget is None else {"budget": study.budget}


def _check_length(field: str, items: Sequence[object], limit: int) -> None:
    if len(items) > limit:
        message = gettext_noop("This is %(count)s long; the limit is %(limit)s.")
        raise InputError(field, "limit", message, count=len(items), limit=limit)


def _check_prices(study: Request) -> None:
    if study.budget is not None and not _amounts(study):
        raise InputError("budget", "required", gettext_noop("Give an amount for each stage, or leave the budget out."))
    _check_length("budget", list(_amounts(study)), MAX_STAGES)
    _check_length("models", study.models or (), MAX_MODELS)
    _check_length("currency", study.currency, MAX_CURRENCY_LENGTH)
    for name, amount in {"site_cost": study.site_cost, "move_cost": study.move_cost or 0, **_amounts(study)}.items():
        _check_money(name, amount)
    names = [model.name for model in study.models or ()]
    for index, name in enumerate(names):
        if name in names[:index]:
            message = gettext_noop("Two models are named “%(name)s”. Give each its own name.")
            raise InputError(f"models.{index}.name", "duplicate", message, name=name)


def _check_target(study: Request) -> None:
    target, region = study.target, study.region
    if target is None:
        return
    if target.district_fraction is not None and not (region and region.districts):
        message = gettext_noop("A target for every district needs districts. Choose a region that has them.")
        raise InputError("target.district_fraction", "needs_districts", message)
    if region is None:
        raise InputError("target", "needs_region", gettext_noop("A target is a share of a region. Choose one."))
    if target == Target() and not study.settings.key_places:
        message = gettext_noop("The target asks for nothing. Give a share of the region or of every district.")
        raise InputError("target", "required", message)


def _check_rules(study: Request) -> None:
    models, stations = [model.name for model in study.models or ()], {station.name for station in study.stations}
    for name in ("refused", "insisted"):
        _check_length(name, rules := getattr(study, name), MAX_RULES)
        for index, rule in enumerate(rules):
            if rule.model not in (None, *models):
                message = gettext_noop("No model is named “%(name)s”. The price list has: %(names)s.")
                values = {"name": rule.model, "names": ", ".join(models) or "—"}
                raise InputError(f"{name}.{index}.model", "unknown_model", message, **values)
            if rule.station is not None and rule.station not in stations:
                message = gettext_noop("None of the existing stations is named “%(name)s”.")
                raise InputError(f"{name}.{index}.station", "unknown_station", message, name=rule.station)
            if rule.candidate is not None and rule.candidate not in range(count := len(study.candidates or ())):
                message = gettext_noop("There is no candidate %(index)s: the list has %(count)s, counted from 0.")
                field = f"{name}.{index}.candidate"
                raise InputError(field, "unknown_candidate", message, index=rule.candidate, count=count)


def _check_method(study: Request) -> None:
    for name, stations in study.sensors.items():
        check_sensors(stations, study.settings, name)
        for index, station in enumerate(stations):
            if station.bearing_error_deg and study.settings.method == "linear":
                message = gettext_noop(
                    "The linear method uses times alone. Choose weighted or bound, or clear the bearing error."
                )
                raise InputError(f"{name}.{index}.bearing_error_deg", "needs_other_method", message)
