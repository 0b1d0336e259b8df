"""The places where a station may go."""

import math
from decimal import Decimal
from functools import cached_property
from random import Random

import numpy as np
import scipy
import shapely
from numpy.typing import NDArray

from locator.earth import Floats
from locator.inputs.network import COINCIDENT_KM
from locator.inputs.parameters import SENSOR_FIELDS
from locator.inputs.polygons import polygonal
from locator.inputs.region import Region
from locator.kernels.geodesy import POSITION, frames_at
from locator.kernels.model import Indices
from locator.studies.purchases.lattice import sites_within, usual_margin_km
from locator.studies.purchases.request import REFUSED_KM, ActionRule, Request, exact

# Nowhere is the Earth flatter, so sites whose chord is that of the spacing are never too close over the ground.
FLATTEST_RADIUS_KM = 6400
# Looking at them all takes less time than asking a tree.
FEW_SITES = 1000


class Sites:
    """The candidates or the lattice, and the positions insisted on, less those that break a rule of the study.

    `candidates` has each site's index in the request, or −1 for a free one. `skipped` counts what each rule took away.
    """

    def __init__(self, study: Request) -> None:
        self._study, self.margin_km = study, 0.0
        listed = study.candidates or ()
        places = np.array([(site.lat, site.lon) for site in listed]) if listed else self._lattice()
        insisted = sorted({(rule.lat, rule.lon) for rule in study.insisted if rule.lat is not None})
        lats, lons = np.vstack([places, np.reshape(np.array(insisted, float), (-1, 2))]).T
        frames, numbers = frames_at(lats, lons), np.arange(len(lats))
        angle = max(study.min_spacing_km, 2 * COINCIDENT_KM) / FLATTEST_RADIUS_KM
        self.least_chord_km = 2 * FLATTEST_RADIUS_KM * math.sin(min(angle, math.pi) / 2)

        broken = {rule: np.zeros(len(lats), bool) for rule in ("outside", "excluded", "crowded")}
        given = slice(0 if listed else len(places), None)
        if study.allowed:
            broken["outside"][given] = ~touch(study.allowed, lats[given], lons[given])
        if study.excluded:
            broken["excluded"][given] = touch(study.excluded, lats[given], lons[given])
        if study.stations and len(lats):
            existing = frames_at(*np.transpose([(one.lat, one.lon) for one in study.stations]))[:, POSITION]
            broken["crowded"] = scipy.spatial.KDTree(existing).query(frames[:, POSITION])[0] < self.least_chord_km
        usable, self.skipped = np.ones(len(lats), bool), dict[str, int]()
        for rule, sites in broken.items():
            self.skipped[rule] = int((usable & sites)[: len(places)].sum())
            usable &= ~sites

        self.lats, self.lons, self.frames = lats[usable], lons[usable], frames[usable]
        self.positions = np.ascontiguousarray(self.frames[:, POSITION])
        self._squares = (self.positions**2).sum(axis=1)
        self.candidates: Indices = np.where(numbers < len(listed), numbers, -1)[usable]

    def __len__(self) -> int:
        return len(self.lats)

    def cost(self, site: int) -> Decimal:
        return self._costs[int(self.candidates[site])]

    def named_by(self, rule: ActionRule, refusing: bool) -> set[int] | None:
        """None where the rule names no site."""
        if rule.candidate is not None:
            return set(np.flatnonzero(self.candidates == rule.candidate).tolist())
        if rule.lat is None or rule.lon is None:
            return None
        if refusing:
            apart_km = np.linalg.norm(self.positions - frames_at([rule.lat], [rule.lon])[0, POSITION], axis=1)
            return set(np.flatnonzero(apart_km <= REFUSED_KM).tolist())
        return set(np.flatnonzero((self.lats == rule.lat) & (self.lons == rule.lon)).tolist())

    def apart_km(self, site: int, other: int) -> float:
        return math.dist(self._places[site], self._places[other])

    def anywhere(self, random: Random) -> int:
        """Half of the draws pick a kind of sensor first, so that a rare kind of candidate is not overlooked."""
        if random.random() < 0.5:
            return random.randrange(len(self))
        among = random.choice(self.by_sensor)
        return among[random.randrange(len(among))]

    def nearest(self, position: Floats) -> list[int]:
        """The few nearest to an Earth-centred point. Off the area, they are on its rim."""
        if len(self) > FEW_SITES:
            return list(self._tree.query(position, k=3)[1].tolist())
        return list((self._squares - self.positions @ (2 * position)).argsort()[:3].tolist())

    @cached_property
    def step_km(self) -> float:
        """The usual distance from one site to the next."""
        some = self.positions[:: len(self) // 500 + 1]
        return max(float(np.median(self._tree.query(some, k=[min(2, len(self))])[0])), COINCIDENT_KM)

    @cached_property
    def span_km(self) -> float:
        return max(float(np.linalg.norm(np.ptp(self.positions, axis=0))), self.step_km) if len(self) else 0.0

    def _lattice(self) -> Floats:
        study = self._study
        allowed = study.allowed or (study.region if study.candidates is None else None)
        if allowed is None:
            return np.empty((0, 2))
        given_km = study.site_margin_km
        self.margin_km = usual_margin_km(allowed.geometry) if given_km is None else given_km
        area = polygonal(allowed.geometry.difference(study.excluded.geometry) if study.excluded else allowed.geometry)
        return np.column_stack(sites_within(area, self.margin_km))

    @cached_property
    def _costs(self) -> list[Decimal]:
        """Of each candidate, and last of a free site."""
        own = [getattr(site, "site_cost", None) for site in (*(self._study.candidates or ()), None)]
        return [exact(self._study.site_cost if cost is None else cost) for cost in own]

    @cached_property
    def _tree(self) -> "scipy.spatial.KDTree":
        return scipy.spatial.KDTree(self.positions)

    @cached_property
    def _places(self) -> list[list[float]]:
        return list(self.positions.tolist())

    @cached_property
    def by_sensor(self) -> list[list[int]]:
        names = [name for name in SENSOR_FIELDS if name != "altitude_m"]
        kinds = [tuple(getattr(site, name) for name in names) for site in self._study.candidates or ()] + [()]
        groups: dict[object, list[int]] = {}
        for site, candidate in enumerate(self.candidates.tolist()):
            groups.setdefault(kinds[candidate], []).append(site)
        return list(groups.values())


def touch(area: Region, lats: Floats, lons: Floats) -> NDArray[np.bool_]:
    """Whether each point is inside or on the border, to within rounding: a hull's own corners belong to it."""
    shapely.prepare(area.geometry)
    mirrored = np.where(np.abs(lons) == 180, -lons, lons)
    return np.asarray(
        shapely.dwithin(area.geometry, shapely.points(lons, lats), 1e-6)
        | shapely.intersects_xy(area.geometry, mirrored, lats)
    )
