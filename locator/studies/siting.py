"""The question that the optimiser is asked, and why it may have no answer."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, islice
from random import Random

import numpy as np
import scipy
import shapely
from numpy.typing import NDArray

from locator.earth import Floats
from locator.inputs.catalogue import Catalogue
from locator.inputs.grid import Grid
from locator.inputs.network import Network, Station
from locator.inputs.parameters import SENSOR_FIELDS, Parameter
from locator.inputs.polygons import polygonal
from locator.inputs.region import Region
from locator.inputs.scenario import Scenario, check_layout, default_grid, usual_stations_needed
from locator.inputs.settings import Settings
from locator.inputs.terrain import Terrain
from locator.kernels.geodesy import POSITION, frames_at
from locator.kernels.model import Indices
from locator.messages import InputError, gettext_noop
from locator.studies.lattice import sites_within
from locator.studies.packing import pack, scatter
from locator.studies.pool import Choice, Pool, least_chord_km, table_of
from locator.studies.thresholds import with_threshold

ADD = Parameter("", 1, 1, 200, integer=True)
MIN_SPACING_KM = Parameter("km", 0, 0, 10_000)
TRIED_LAYOUTS = 40
OBJECTIVES = ("area", "strokes")


@dataclass(frozen=True, kw_only=True)
class OptimiseStudy:
    """Keep `stations` and add `add` more, for the largest area under `threshold_km` inside `region`.

    Sites are `candidates` or, with none, anywhere in `allowed` (by default the region). Either way they lie inside
    `allowed`, outside `excluded`, and `min_spacing_km` from each other and from the stations. With the `objective`
    "strokes", it is for the most of the `catalogue`'s strokes in that area.
    """

    stations: Sequence[Station] = ()
    add: int = 1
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

    def __post_init__(self) -> None:
        ADD.check("add", self.add)
        MIN_SPACING_KM.check("min_spacing_km", self.min_spacing_km)
        settings, threshold_km = with_threshold(self.settings, self.threshold_km)
        resolved = {"settings": settings, "threshold_km": threshold_km, "add": int(self.add)}
        for name, value in (resolved | {"stations": tuple(self.stations)}).items():
            object.__setattr__(self, name, value)
        if len(self.stations) > 1:
            Network(self.stations)
        _check_request(self)
        _check_objective(self, self.scenarios()[0].grid)

    def scenarios(self) -> list[Scenario]:
        """One possible layout, on a grid of about the size that the study will use."""
        network = Network(self.layout(self.any_choice))
        grid = self.grid or default_grid(network, self.settings, self.region)
        return [Scenario(network, grid, self.settings, self.region, terrain=self.terrain, catalogue=self.catalogue)]

    def layout(self, choice: Sequence[int]) -> list[Station]:
        """The existing stations, then the chosen sites in the order given."""
        if self.candidates:
            return [*self.stations, *(self.candidates[self.candidate_of(row)] for row in choice)]
        taken, pool = {station.name for station in self.stations}, self.pool
        names = (name for number in count(1) if (name := f"N{number}") not in taken)
        return [*self.stations, *(Station(next(names), float(pool.lats[row]), float(pool.lons[row])) for row in choice)]

    def candidate_of(self, row: int) -> int:
        return int(self._sites[1][self.pool.source[row]])

    @property
    def skipped(self) -> dict[str, int]:
        """How many sites each rule took away."""
        return self._sites[2]

    @cached_property
    def pool(self) -> Pool:
        table, usable, skipped = self._sites
        _check_sites(self, len(usable), skipped)
        return Pool(table_of(self.stations), table[usable], self.settings, self.min_spacing_km, self.terrain)

    @cached_property
    def any_choice(self) -> Choice:
        """A choice that keeps every rule, and that an evaluation would accept."""
        packed, random = pack(self.pool, self.add), Random(0)
        if len(packed) < self.add:
            raise _no_room(self, len(packed))
        errors = []
        for choice in islice((scatter(self.pool, self.add, random) or packed for _ in count()), TRIED_LAYOUTS):
            try:
                check_layout(Network(self.layout(choice)), self.settings)
                return choice
            except InputError as error:
                errors.append(error)
        if errors[0].code == "collinear":
            message = gettext_noop(
                "The stations and the sites on offer lie in one line (collinear), so times cannot tell one side of it "
                "from the other. Offer sites off the line."
            )
            raise InputError("candidates" if self.candidates else "allowed", "collinear", message)
        raise errors[0]

    @cached_property
    def _sites(self) -> tuple[Floats, Indices, dict[str, int]]:
        """The table of all sites, the rows that no rule takes away, and how many each rule does."""
        table = table_of(self.candidates) if self.candidates else self._lattice()
        lats, lons = table[:, 0], table[:, 1]
        broken = dict.fromkeys(("outside", "excluded", "crowded"), np.zeros(len(table), bool))
        if self.candidates and self.allowed:
            broken["outside"] = ~_touch(self.allowed, lats, lons)
        if self.candidates and self.excluded:
            broken["excluded"] = _touch(self.excluded, lats, lons)
        if self.stations and len(table):
            existing = frames_at(*table_of(self.stations)[:, :2].T)[:, POSITION]
            gaps_km = scipy.spatial.KDTree(existing).query(frames_at(lats, lons)[:, POSITION])[0]
            broken["crowded"] = gaps_km < least_chord_km(self.min_spacing_km)
        usable, skipped = np.ones(len(table), bool), {}
        for rule, sites in broken.items():
            skipped[rule] = int((usable & sites).sum())
            usable &= ~sites
        return table, np.flatnonzero(usable), skipped

    def _lattice(self) -> Floats:
        allowed = self.allowed or self.region
        assert allowed
        area = polygonal(allowed.geometry.difference(self.excluded.geometry) if self.excluded else allowed.geometry)
        lats, lons = (np.empty(0), np.empty(0)) if area.is_empty else sites_within(area)
        return np.column_stack([lats, lons, np.full((len(lats), len(SENSOR_FIELDS)), math.nan)])


def _touch(area: Region, lats: Floats, lons: Floats) -> NDArray[np.bool_]:
    """Whether each point is inside or on the border, to within rounding: a hull's own corners belong to it."""
    shapely.prepare(area.geometry)
    mirrored = np.where(np.abs(lons) == 180, -lons, lons)
    return np.asarray(
        shapely.dwithin(area.geometry, shapely.points(lons, lats), 1e-6)
        | shapely.intersects_xy(area.geometry, mirrored, lats)
    )


def _check_request(study: OptimiseStudy) -> None:
    settings, candidates = study.settings, study.candidates or ()
    if not (candidates or study.allowed or (study.region and study.candidates is None)):
        message = gettext_noop("Say where stations may go: give a list of candidates, or an allowed area.")
        raise InputError("candidates", "required", message)
    own_bearings = [
        f"{name}.{index}.bearing_error_deg"
        for name, stations in (("stations", study.stations), ("candidates", candidates))
        for index, station in enumerate(stations)
        if station.bearing_error_deg
    ]
    if own_bearings and settings.method == "linear":
        message = gettext_noop(
            "The linear method uses times alone. Choose weighted or bound, or clear the bearing error."
        )
        raise InputError(own_bearings[0], "needs_other_method", message)
    needed = settings.min_stations or usual_stations_needed(settings, bool(own_bearings or settings.bearing_error_deg))
    if len(study.stations) + study.add < needed + study.survive_outage:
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
        least = needed + study.survive_outage - len(study.stations)
        raise InputError("add", "too_few", message, needed=needed, count=len(study.stations), least=least)
    if study.grid and study.region and not study.region.cell_areas_km2(study.grid).any():
        message = gettext_noop("The region lies outside the grid. Move the grid, or leave it out.")
        raise InputError("grid", "region_beyond_grid", message)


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


def _check_sites(study: OptimiseStudy, usable: int, skipped: Mapping[str, int]) -> None:
    if study.candidates and usable < study.add:
        if usable == len(study.candidates):
            message = gettext_noop(
                "%(add)s stations cannot be chosen from %(count)s candidates. Add fewer, or list more."
            )
            raise InputError("add", "too_few_candidates", message, add=study.add, count=usable)
        message = gettext_noop(
            "Only %(usable)s of the %(count)s candidates can be used, and %(add)s are to be added: %(outside)s are "
            "outside the allowed area, %(excluded)s in an excluded area, %(crowded)s at or too near an existing "
            "station."
        )
        counts = {"usable": usable, "count": len(study.candidates), "add": study.add, **skipped}
        raise InputError("candidates", "too_few_candidates", message, **counts)
    if not usable and skipped["crowded"]:
        raise _no_room(study, 0)
    if not usable:
        if study.excluded:
            message = gettext_noop("The excluded areas leave nothing of the allowed area. Exclude less, or allow more.")
            raise InputError("excluded", "no_room", message)
        raise InputError("allowed", "no_room", gettext_noop("The allowed area is too small to hold a station."))


def _no_room(study: OptimiseStudy, found: int) -> InputError:
    if not study.min_spacing_km:
        message = gettext_noop("Only %(found)s distinct sites are on offer. Add fewer stations, or offer more sites.")
        return InputError("add", "no_room", message, found=found)
    message = gettext_noop(
        "Room was found for only %(found)s of the %(add)s stations, at least %(spacing_km)s km from each other and "
        "from the existing ones. Lower the spacing, add fewer, or offer more sites."
    )
    values = {"found": found, "add": study.add, "spacing_km": f"{study.min_spacing_km:g}"}
    return InputError("min_spacing_km", "no_room", message, **values)
