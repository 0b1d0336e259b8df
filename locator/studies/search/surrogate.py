"""A quick, smooth stand-in for a full evaluation: the real kernels on a sample of cells, with few trials."""

import copy
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from locator.computing.engine import NO_PATHS, build_model, layers_on, random_fields, sensor_table
from locator.earth import Floats, offsets_km
from locator.ground.paths import Tracer, antenna_altitudes_m, uses_paths
from locator.inputs.layers import LAYERS
from locator.inputs.network import Network, Station
from locator.inputs.parameters import SENSOR_FIELDS
from locator.inputs.scenario import COLLINEAR_WIDTH_RATIO, is_biased, misses_strokes, usual_stations_needed
from locator.kernels.geodesy import POSITION, UP, frames_at
from locator.kernels.model import BEARING_RAD, PLANE_X, PLANE_Y, RANGE_KM, Indices, Model, Singles
from locator.results.coverage import requirements
from locator.studies.purchases.pool import NONE, Choice, Option, chosen
from locator.studies.search.ranking import Ranked, closeness, spends_least
from locator.studies.siting import OptimiseStudy
from locator.studies.targets import ROUNDING

# With an outage to survive, the intact network still counts this much, for when the worst case cannot be bettered.
INTACT_SHARE = 0.01
# A share that a target lacks weighs this many times a share of the objective, and a little more for being unmet at all.
SHORTFALL_WEIGHT, UNMET = 10, 5e-4
# In a search for the least cost, passing the target by up to this much has merit too: it may pay for a cheaper plan.
SPARE_SHARE = 0.03
# The excess of a point where nothing is located, and the most by which calibration shifts one.
UNLOCATED, MOST_SHIFT = 20.0, 0.5
# A plan that is scored may be this much larger than any within the budget.
SPARE_STATIONS = 16
# What a point is worth: whether it is covered, a soft step around that, and how near it comes, from 0 to 2.
SHARP, SOFT, NEAR = range(3)
# Columns of a station's row: its frame and its latitude. Its row of `Model.sensors` follows.
FRAME, LAT, SENSOR = slice(12), 12, 13

Points = slice | NDArray[np.bool_]
# An existing station by its index, or the one that an action puts in place.
Member = int | Option


@dataclass(frozen=True)
class Fidelity:
    """`softness` is the share of the threshold over which a point passes from covered to not.

    What a part of the target lacks is weighed by its size to the power of `leniency`. Above 0, a search can pass
    through plans that neglect a small district.
    """

    method: str
    trials: int
    seed: int
    softness: float
    leniency: float


class Sample(NamedTuple):
    """`weights` has a column for each cell: its share of the objective in row 0, then of each part of the target."""

    cells: Indices
    lats: Floats
    lons: Floats
    weights: "scipy.sparse.csr_array"
    required: Floats  # of each part
    sizes: Floats  # of each part, as a share of the region


class PointValues(NamedTuple):
    """What each point is worth to a layout. Those of layouts with the same `rules` differ only within range."""

    changes: frozenset[Member]  # the existing stations that it lacks, and the new ones that it has
    rules: tuple[bool, bool]
    values: Floats


class Scored(NamedTuple):
    """`totals` are the weighted sums of the values. Where an outage must be survived, each is the least of any."""

    choice: Choice
    merit: float
    totals: Floats
    intact: PointValues
    weakest: PointValues
    critical: Sequence[Member] = ()  # the stations whose outage is watched, the costliest first


class Surrogate:
    def __init__(self, study: OptimiseStudy, sample: Sample, fidelity: Fidelity, watched: Sequence[int] = ()) -> None:
        """`watched` are the existing stations whose outage may be the worst case."""
        assert study.threshold_km
        self.study, self.pool, self.sample, self.fidelity, self.watched = study, study.pool, sample, fidelity, watched
        self._requirements, self._required = requirements(study.settings, study.threshold_km), sample.required
        self._frames, self._shifts = frames_at(sample.lats, sample.lons), np.zeros(len(sample.cells))
        self.positions = np.ascontiguousarray(self._frames[:, POSITION])
        self._emphasis, self._by_point = sample.sizes**fidelity.leniency, sample.weights.T
        self._spare = np.array([0, SPARE_SHARE if spends_least(study) else 0])
        self._squares = (self.positions**2).sum(axis=1)
        # One plane serves every layout. The sites weigh as much as a few stations, however many they are.
        ups = frames_at([one.lat for one in study.stations], [one.lon for one in study.stations])[:, UP]
        x, y, z = ups.sum(axis=0) + 4 * self.pool.sites.frames[:, UP].sum(axis=0) / max(len(self.pool.sites), 1)
        self._centre = (math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x)))
        self._existing, self._new = self._rows_of(study.stations), dict[Option, Floats]()
        self._model = self._model_for_all()
        self._tracer = None
        if study.terrain and uses_paths(study.settings):
            self._tracer = Tracer(study.terrain, study.settings, sample.lats, sample.lons)
            self._existing_paths = self._tracer.paths(study.stations)

    def by_area(self) -> "Surrogate":
        """One that weighs what each part of the target lacks by the part's size."""
        other = copy.copy(self)
        other._emphasis = self.sample.sizes
        return other

    def calibrate(self, choice: Choice, layers: Mapping[str, Singles], shares: Floats) -> None:
        """Agree with a full evaluation of one plan: its layers on the grid, and its shares of the target's parts."""
        own = self._excess(self._layers(changes_of(choice), slice(None))[0])
        true = self._excess({name: values[self.sample.cells] for name, values in layers.items()})
        self._shifts = np.where(np.maximum(own, true) < UNLOCATED, np.clip(true - own, -MOST_SHIFT, MOST_SHIFT), 0)
        missed = self.score(choice).totals[1:, SHARP] - shares
        self._required = np.minimum(self.sample.required + missed, self.sample.weights.sum(axis=1)[1:])

    def score(self, choice: Choice, like: Scored | None = None, bar: float = -math.inf) -> Scored:
        """`like` saves work. Once the merit is known to be under `bar`, it is returned as it stands."""
        intact = weakest = self.point_values(changes_of(choice), like and like.intact)
        totals = self.sample.weights @ intact.values
        merit = least = self.merit(totals)
        if not self.study.survive_outage:
            return Scored(choice, merit, totals, intact, weakest)
        watched: list[Member] = [*(station for station in self.watched if station not in intact.changes), *choice]
        known = [member for member in like.critical if member in watched] if like else []
        left, spare = dict[Member, float](), INTACT_SHARE * merit
        for member in dict.fromkeys(known + watched):
            if merit + spare < bar:
                break
            down = self.point_values(intact.changes ^ {member}, intact)
            own = self.sample.weights @ down.values
            totals, left[member] = np.minimum(totals, own), self.merit(own)
            merit, least, weakest = (
                self.merit(totals),
                min(least, left[member]),
                down if left[member] < least else weakest,
            )
        return Scored(choice, merit + spare, totals, intact, weakest, sorted(left, key=left.__getitem__))

    def preview(self, current: Scored, option: Option, bar: float = -math.inf) -> Scored:
        """With one more action. A new or better sensor seldom uncovers anything, so covered points are left alone."""
        choice, study = chosen([*current.choice, option]), self.study
        if study.survive_outage or not study.by_cost or option.kind == "move" or self.fidelity.method == "linear":
            return self.score(choice, current, bar)
        values = self.point_values(changes_of(choice), current.intact, current.intact.values[:, SOFT] < 1)
        totals = self.sample.weights @ values.values
        return Scored(choice, self.merit(totals), totals, values, values)

    def merit(self, totals: Floats) -> float:
        """What annealing climbs. It never falls as a total rises."""
        merit = totals[0, SOFT] + self.fidelity.softness**2 * totals[0, NEAR]
        if len(self._required):
            gaps = np.maximum(self._required[:, None] + self._spare - totals[1:, :NEAR] - ROUNDING, 0)
            # Of two equal gaps, the one whose points are nearer to being covered is the easier to close.
            lacking = gaps.sum(axis=1) @ (self._emphasis * (1 - totals[1:, NEAR] / 4))
            lacking += UNMET * np.count_nonzero(gaps[:, SHARP])
            merit -= SHORTFALL_WEIGHT * lacking
        return float(merit)

    def ranked(self, scored: Scored) -> Ranked:
        gap = float(np.maximum(self._required - scored.totals[1:, SHARP] - ROUNDING, 0).sum())
        share = float(scored.totals[0, SHARP])
        return Ranked(scored.choice, self.pool.price(scored.choice), gap, share, scored.merit)

    def needs(self, scored: Scored) -> Floats:
        """How much covering each point would add to the merit."""
        unmet = self._required - scored.totals[1:, SHARP] > ROUNDING
        weights = self._by_point @ np.append(1, SHORTFALL_WEIGHT * self._emphasis * unmet)
        return np.asarray(weights * (1 - scored.weakest.values[:, SOFT]))

    def range_km(self, option: Option) -> float:
        return float(self._row(option)[SENSOR + RANGE_KM])

    def point_values(
        self, changes: frozenset[Member], like: PointValues | None = None, among: NDArray[np.bool_] | bool = True
    ) -> PointValues:
        points: Points = slice(None)
        if like:
            points = np.zeros(len(self._frames), bool)
            for row in map(self._row, changes ^ like.changes):
                points |= (
                    self._squares - self.positions @ (2 * row[:3]) <= row[SENSOR + RANGE_KM] ** 2 - row[:3] @ row[:3]
                )
            points &= among
        layers, rules = self._layers(changes, points)
        if like is None:
            return PointValues(changes, rules, self._values(layers, rules, points))
        if like.rules != rules:
            return self.point_values(changes)
        values = like.values.copy()
        values[points] = self._values(layers, rules, points)
        return PointValues(changes, rules, values)

    def _model_for_all(self) -> Model:
        """With the noise and the switches that any plan may need."""
        study, fidelity = self.study, self.fidelity
        settings = replace(study.settings, method=fidelity.method, trials=fidelity.trials, seed=fidelity.seed)
        sensors = [station for stations in study.sensors.values() for station in stations]
        most = len(study.stations) + self.pool.most_actions + SPARE_STATIONS
        model = build_model(Network(study.layout(study.any_choice)), settings)
        model = model._replace(
            centre=frames_at(*np.transpose([self._centre]))[0],
            biased=is_biased(sensors, settings, study.terrain),
            **random_fields(settings, most, bearings=True, missing=misses_strokes(sensors, settings)),
        )
        return model if settings.min_flash_efficiency else model._replace(flash_draws=(0, 0))

    def _rows_of(self, stations: Sequence[Station]) -> Floats:
        table = np.array([[getattr(one, name) for name in ("lat", "lon", *SENSOR_FIELDS)] for one in stations], float)
        table = table.reshape(-1, 2 + len(SENSOR_FIELDS))
        (lats, lons), altitudes_m = table[:, :2].T, antenna_altitudes_m(self.study.terrain, stations)
        sensors = sensor_table(table[:, 2:], self.study.settings, offsets_km(self._centre, lats, lons), altitudes_m)
        return np.column_stack([frames_at(lats, lons).reshape(-1, 12), lats, sensors])

    def _row(self, member: Member) -> Floats:
        if isinstance(member, int):
            return np.asarray(self._existing[member])
        if member not in self._new:
            self._new[member] = self._rows_of([self.pool.station(member)])[0]
        return self._new[member]

    def _layers(self, changes: frozenset[Member], points: Points) -> tuple[dict[str, Singles], tuple[bool, bool]]:
        kept, new = np.ones(len(self._existing), bool), sorted(one for one in changes if isinstance(one, Option))
        kept[[member for member in changes if isinstance(member, int)]] = False
        table = np.concatenate([self._existing[kept], *(self._row(option)[None] for option in new)])
        order, paths = table[:, LAT].argsort(kind="stable"), NO_PATHS
        if self._tracer:
            # A site's paths are traced when it is first tried.
            traced = self._tracer.paths(map(self.pool.station, new))
            paths = np.ascontiguousarray(np.concatenate([self._existing_paths[kept], traced])[:, points])
        sensors = table[order, SENSOR:]
        rules = self._rules(sensors)
        model = self._model._replace(
            frames=table[order, FRAME].reshape(-1, 4, 3),
            rows=order,
            sensors=sensors,
            reach_km=float(sensors[:, RANGE_KM].max(initial=1)),
            bearings=rules[0],
            min_stations=self._needed(rules),
        )
        return dict(zip(LAYERS, layers_on(model, self._frames[points], paths), strict=True)), rules

    def _needed(self, rules: tuple[bool, bool]) -> int:
        return self.study.settings.min_stations or usual_stations_needed(self.study.settings, rules[0])

    def _rules(self, sensors: Floats) -> tuple[bool, bool]:
        """Whether any station has bearings, and whether an evaluation would accept the layout's shape."""
        if sensors[:, BEARING_RAD].any():
            return True, True
        plane = sensors[:, PLANE_X : PLANE_Y + 1]
        plane = plane - plane.sum(axis=0) / max(len(plane), 1)
        (xx, xy), (_, yy) = (plane.T @ plane).tolist()
        mean, spread = (xx + yy) / 2, math.hypot((xx - yy) / 2, xy)
        settings = self.study.settings
        wide = mean - spread > COLLINEAR_WIDTH_RATIO**2 * (mean + spread)
        return False, wide and (settings.min_stations or 4) >= 3 + settings.aloft

    def _excess(self, layers: Mapping[str, Singles]) -> Floats:
        """By how much each point misses the requirement that it misses most. Negative where it is covered."""
        return np.asarray(
            np.fmin(np.max([one.excess(layers[one.layer]) for one in self._requirements], axis=0), UNLOCATED)
        )

    def _values(self, layers: Mapping[str, Singles], rules: tuple[bool, bool], points: Points) -> Floats:
        excess = self._excess(layers) + self._shifts[points] + (0 if rules[1] else UNLOCATED)
        values = np.empty((len(excess), 3))
        values[:, SHARP] = excess <= 0
        # Unlike a sigmoid, a ramp has no tails, which would drown the mean error once all is covered.
        values[:, SOFT] = np.minimum(np.maximum(0.5 - excess / (4 * self.fidelity.softness), 0), 1)
        # Too few stations cover nothing wherever they stand. This draws them together until they are enough.
        heard = np.minimum(layers["stations_in_range"] / self._needed(rules), 1)
        error = self._requirements[0]
        ratios = np.where(excess > 0, np.exp(excess), layers[error.layer] / np.float64(error.limit))
        values[:, NEAR] = closeness(ratios) + heard**2
        return values


def changes_of(choice: Choice) -> frozenset[Member]:
    return frozenset([*choice, *(option.station for option in choice if option.station != NONE)])
