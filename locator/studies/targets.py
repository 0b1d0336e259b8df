"""The shares that a network must cover, and how a layout measures up to them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from locator.earth import Floats
from locator.inputs.grid import Grid
from locator.inputs.key_places import KeyPlace
from locator.inputs.network import Station
from locator.inputs.parameters import Parameter
from locator.inputs.region import Patch
from locator.studies.evaluator import Evaluator, LayoutMap
from locator.studies.progress import Progress

FRACTION = Parameter("", None, 0, 1)
# A share is a sum over cells, so a whole area may come to a little under 1.
ROUNDING = 1e-9


@dataclass(frozen=True, kw_only=True)
class Target:
    """The least share of the region, and of every district, that must be covered. So must all of each key place."""

    region_fraction: float | None = None
    district_fraction: float | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            if (value := getattr(self, field.name)) is not None:
                FRACTION.check(field.name, value)


@dataclass(frozen=True)
class Check:
    """One part of a target. `kind` is region, district or key_place, and the region has no name."""

    kind: str
    name: str | None
    required: float
    reached: float
    met: bool


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What a layout covers at a study's threshold. A member is None where the study has nothing to measure it by."""

    served_km2: float
    served_strokes: int | None
    region_fraction: float | None
    stroke_fraction: float | None
    worst_district: str | None
    worst_district_fraction: float | None
    target_met: bool | None


class Area(NamedTuple):
    kind: str
    name: str | None
    patch: Patch
    required: float | None


class Figures(NamedTuple):
    """`shares` has one for each of `Goals.areas`."""

    served_km2: float
    served_strokes: int | None
    shares: Floats


class Worst(NamedTuple):
    """The outage that leaves the least of the objective. Each share in `figures` is the least that any leaves."""

    station: Station | None
    layout_map: LayoutMap
    figures: Figures


class Goals:
    """The region, its districts and the key places on one grid, with what a target asks of each."""

    def __init__(self, evaluator: Evaluator, target: Target | None, by_strokes: bool = False) -> None:
        self.evaluator, self.target, self.by_strokes = evaluator, target, by_strokes
        grid, region, asked = evaluator.grid, evaluator.region, target or Target()
        self.areas = [Area("region", None, region.on(grid), asked.region_fraction)] if region else []
        for district in (region and region.districts) or ():
            self.areas.append(Area("district", district.name, district.area.on(grid), asked.district_fraction))
        for place in (target and evaluator.settings.key_places) or ():
            self.areas.append(Area("key_place", place.name, _patch_of(place, grid), 1.0))

    @cached_property
    def counted(self) -> NDArray[np.bool_]:
        """The cells that `figures` reads, in one row."""
        cells = self.evaluator.target_km2 > 0
        for area in self.areas:
            cells[area.patch.window] |= area.patch.inside_km2 > 0
        if strokes := self.evaluator.strokes:
            cells.ravel()[strokes.cells] = True
        return cells.ravel()

    @cached_property
    def restricted(self) -> Evaluator:
        return replace(self.evaluator, only=self.counted, pass_or_fail=self.counted)

    def figures(self, layout_map: LayoutMap) -> Figures:
        evaluator = self.evaluator
        cells = evaluator.served(layout_map).reshape(evaluator.grid.shape)
        shares = np.array([area.patch.share(cells) for area in self.areas])
        return Figures(evaluator.served_km2(layout_map), evaluator.served_strokes(layout_map), shares)

    def objective(self, figures: Figures) -> tuple[int, float]:
        """Of equal numbers of strokes, the larger area is better."""
        return (self.by_strokes and figures.served_strokes) or 0, figures.served_km2

    def worst(self, evaluator: Evaluator, intact: LayoutMap, progress: Progress) -> Worst:
        if intact.scenario is None:
            return Worst(None, intact, self.figures(intact))
        worst, shares = None, np.ones(len(self.areas))
        for station, layout_map in zip(intact.stations, evaluator.outages(intact, progress), strict=True):
            figures = self.figures(layout_map)
            shares = np.minimum(shares, figures.shares)
            if worst is None or self.objective(figures) < self.objective(worst.figures):
                worst = Worst(station, layout_map, figures)
        assert worst
        return worst._replace(figures=worst.figures._replace(shares=shares))

    def checks(self, figures: Figures) -> tuple[Check, ...]:
        return tuple(
            Check(area.kind, area.name, area.required, share, share >= area.required - ROUNDING)
            for area, share in zip(self.areas, figures.shares.tolist(), strict=True)
            if area.required is not None
        )

    def outcome(self, figures: Figures) -> Outcome:
        shares = list(zip(figures.shares.tolist(), self.areas, strict=True))
        districts = [(share, area.name) for share, area in shares if area.kind == "district"]
        least, name = min(districts, key=lambda pair: pair[0], default=(None, None))
        total = self.evaluator.strokes and self.evaluator.strokes.total
        return Outcome(
            served_km2=figures.served_km2,
            served_strokes=figures.served_strokes,
            region_fraction=shares[0][0] if self.evaluator.region else None,
            stroke_fraction=(figures.served_strokes or 0) / total if total else None,
            worst_district=name,
            worst_district_fraction=least,
            target_met=all(check.met for check in self.checks(figures)) if self.target else None,
        )


def _patch_of(place: KeyPlace, grid: Grid) -> Patch:
    """Each cell that the place touches counts alike, and what lies off the grid as one more."""
    cells, whole = place.cells(grid)
    if not len(cells):
        return Patch((slice(0, 0), slice(0, 0)), np.zeros((0, 0)), 1)
    rows, columns = np.divmod(cells, grid.shape[1])
    inside = np.zeros((np.ptp(rows) + 1, np.ptp(columns) + 1))
    inside[rows - rows.min(), columns - columns.min()] = 1
    window = slice(rows.min(), rows.max() + 1), slice(columns.min(), columns.max() + 1)
    return Patch(window, inside, len(cells) + (not whole))


def missing_share(checks: Sequence[Check]) -> float:
    """How far a layout is from its target: the sum of the shares that are missing."""
    return sum(check.required - check.reached for check in checks if not check.met)
