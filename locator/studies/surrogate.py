"""A quick, smooth stand-in for the covered area: the real kernels on a sample of points, with few trials."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from locator.computing.engine import NO_PATHS, build_model, layers_on
from locator.computing.noise import noise_table
from locator.earth import Floats
from locator.ground.paths import Tracer, uses_paths
from locator.inputs.layers import LAYERS
from locator.inputs.network import Network
from locator.inputs.scenario import COLLINEAR_WIDTH_RATIO, is_biased, usual_stations_needed
from locator.kernels.geodesy import POSITION, frames_at
from locator.kernels.model import BEARING_RAD, RANGE_KM, Indices, Singles
from locator.results.coverage import requirements
from locator.studies.pool import Choice
from locator.studies.siting import OptimiseStudy

# With an outage to survive, the intact network still counts this much, for when the worst case cannot be bettered.
INTACT_SHARE = 0.01

Points = slice | NDArray[np.bool_]


@dataclass(frozen=True)
class Fidelity:
    """`softness` is the share of the threshold over which a point passes from covered to not."""

    method: str
    trials: int
    seed: int
    softness: float


class Sample(NamedTuple):
    lats: Floats
    lons: Floats
    areas_km2: Floats


class PointScores(NamedTuple):
    """What each point is worth to one set of stations. Two of the same `rules` differ only within range."""

    members: list[int]
    rules: tuple[bool, bool]
    worth: Floats


class Scored(NamedTuple):
    """`critical` lists the stations whose outage is watched, the costliest first."""

    choice: Choice
    score: float
    point_scores: PointScores
    critical: Sequence[int] = ()


def closeness(errors: Floats) -> Floats:
    """From errors in units of the threshold. Linear under it, so that among equal areas the lower mean error wins."""
    return np.fmax(np.where(errors < 1, 1 - errors / 2, 0.5 / np.maximum(errors, 1)), 0)


def _ramp(values: Floats) -> Floats:
    """A soft step at zero. Unlike a sigmoid it has no tails, which would drown the mean error once all is covered."""
    return np.minimum(np.maximum(0.5 + values / 4, 0), 1)


class Surrogate:
    def __init__(self, study: OptimiseStudy, sample: Sample, fidelity: Fidelity, watched: Sequence[int] = ()) -> None:
        """`watched` are the existing stations whose outage may be the worst case."""
        assert study.threshold_km
        self.study, self.pool, self.fidelity, self.watched = study, study.pool, fidelity, watched
        self.threshold_km, self.areas_km2 = study.threshold_km, sample.areas_km2
        self.frames = frames_at(sample.lats, sample.lons)
        self._positions = np.ascontiguousarray(self.frames[:, POSITION])
        self._squares = (self._positions**2).sum(axis=1)
        sensors, (x, y) = self.pool.sensors, self.pool.plane.T
        self._moments = np.column_stack([x, y, x * x, x * y, y * y, sensors[:, BEARING_RAD]])
        self._ranges_km = sensors[:, RANGE_KM]
        settings = replace(study.settings, method=fidelity.method, trials=fidelity.trials, seed=fidelity.seed)
        network = Network(study.layout(study.any_choice))
        model = build_model(network, settings)
        self._model = model._replace(
            centre=frames_at(*np.transpose([self.pool.centre]))[0],
            reach_km=float(self._ranges_km.max()),
            noise=noise_table(fidelity.seed, model.trials, 2 * len(network)),
            biased=is_biased([*study.stations, *(study.candidates or ())], settings, study.terrain),
        )
        self._tracer = None
        if study.terrain and uses_paths(settings):
            self._tracer = Tracer(study.terrain, settings, sample.lats, sample.lons)
            self._fixed_paths = self._tracer.paths(map(self.pool.station, self.pool.fixed))

    def sharpened(self) -> "Surrogate":
        sharp = copy.copy(self)
        sharp.fidelity = replace(self.fidelity, softness=self.fidelity.softness / 100)
        return sharp

    def score(self, choice: Choice, like: Scored | None = None, bar: float = -math.inf) -> Scored:
        """`like` saves work. Once the score is known to be under `bar`, it is returned as it stands."""
        point_scores = self.point_scores(sorted([*self.pool.fixed, *choice]), like and like.point_scores)
        intact = worst = self._total(point_scores)
        if not self.study.survive_outage:
            return Scored(choice, intact, point_scores)
        watched = {*self.watched, *choice}
        known = [station for station in like.critical if station in watched] if like else []
        left: dict[int, float] = {}
        for station in [*known, *sorted(watched.difference(known))]:
            if worst + INTACT_SHARE * intact < bar:
                break
            left[station] = self._total(
                self.point_scores([other for other in point_scores.members if other != station], point_scores)
            )
            worst = min(worst, left[station])
        return Scored(choice, worst + INTACT_SHARE * intact, point_scores, sorted(left, key=left.__getitem__))

    def point_scores(self, members: list[int], like: PointScores | None = None) -> PointScores:
        rows = np.array(members, dtype=np.int64)
        rules = self._rules(rows)
        if like is None or like.rules != rules or self._model.reach_km == math.inf:
            return PointScores(members, rules, self._worth(rows, rules, slice(None)))
        changed = np.zeros(len(self.frames), bool)
        for row in set(members).symmetric_difference(like.members):
            here = self.pool.positions[row]
            changed |= self._squares - self._positions @ (2 * here) <= self._ranges_km[row] ** 2 - here @ here
        worth = like.worth.copy()
        worth[changed] = self._worth(rows, rules, changed)
        return PointScores(members, rules, worth)

    def _total(self, point_scores: PointScores) -> float:
        return float((point_scores.worth * self.areas_km2).sum())

    def _rules(self, rows: Indices) -> tuple[bool, bool]:
        """Whether any station has bearings, and whether an evaluation would accept the layout's shape."""
        x, y, xx, xy, yy, bearings = (self._moments[rows].sum(axis=0) / max(len(rows), 1)).tolist()
        if bearings:
            return True, True
        xx, xy, yy = xx - x * x, xy - x * y, yy - y * y
        mean, spread = (xx + yy) / 2, math.hypot((xx - yy) / 2, xy)
        wide = mean - spread > COLLINEAR_WIDTH_RATIO**2 * (mean + spread)
        settings = self.study.settings
        return False, wide and (settings.min_stations or 4) >= 3 + settings.aloft

    def _paths(self, rows: Indices, points: Points) -> Singles:
        """A row for each station. A site's paths are traced when it is first tried."""
        if self._tracer is None:
            return NO_PATHS
        fixed = self.pool.source[rows] < 0
        of_fixed = self._fixed_paths[:, points][np.searchsorted(self.pool.fixed, rows[fixed])]
        paths = np.empty((len(rows), of_fixed.shape[1]), np.float32)
        paths[fixed], paths[~fixed] = of_fixed, self._tracer.paths(map(self.pool.station, rows[~fixed]))[:, points]
        return paths

    def _worth(self, rows: Indices, rules: tuple[bool, bool], points: Points) -> Floats:
        frames = self.frames[points]
        (bearings, accepted), settings, softness = rules, self.study.settings, self.fidelity.softness
        needed = settings.min_stations or usual_stations_needed(settings, bearings)
        model = self._model._replace(
            frames=self.pool.frames[rows],
            rows=np.arange(len(rows)),
            sensors=self.pool.sensors[rows],
            bearings=bearings,
            min_stations=needed,
        )
        layers = dict(zip(LAYERS, layers_on(model, frames, self._paths(rows, points)), strict=False))
        wanted = requirements(settings, self.threshold_km)
        errors = np.max([layers[one.layer] / np.float64(one.limit) for one in wanted if one.is_error], axis=0)
        errors = np.fmin(errors, 1e9) if accepted else np.full(len(frames), 1e9)
        worth, nearly = _ramp((1 - errors) / softness), closeness(errors)
        for one in wanted:
            if not one.is_error:
                worth *= _ramp(-one.excess(layers[one.layer]) / softness)
                nearly *= 1 - np.maximum(one.limit - layers[one.layer], 0)
        if model.reach_km < math.inf or settings.vhf:
            # Too few stations cover nothing wherever they stand. This draws them together until they are enough.
            nearly += np.minimum(layers["stations_in_range"] / needed, 1) ** 2
        return np.asarray(worth + softness**2 * nearly)
