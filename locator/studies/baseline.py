"""Coverage against the size of one shape: the paper's Figure 4."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from locator.ground.fitness import shortcomings
from locator.inputs.catalogue import Catalogue
from locator.inputs.grid import Grid
from locator.inputs.network import Network, check_position
from locator.inputs.region import Region
from locator.inputs.scenario import Scenario, default_grid
from locator.inputs.settings import Settings
from locator.inputs.terrain import Terrain
from locator.messages import InputError, gettext_noop
from locator.presets import PAPER_CENTRE
from locator.results.advice import Advice
from locator.results.coverage import Coverage
from locator.results.evaluation import evaluate
from locator.results.widening import widened
from locator.shapes import SIZE_KM, place_shape
from locator.studies.advice import StudyAdvice
from locator.studies.grids import covered_box
from locator.studies.progress import Callback, Progress

PAPER_BASELINES_KM = (20.0, 50.0, 100.0, 150.0, 200.0, 250.0, 300.0)
MAX_BASELINES = 100


@dataclass(frozen=True, kw_only=True)
class BaselineStudy:
    """A baseline is the distance between neighbours on the shape's ring: for a square, its side."""

    shape: str = "square_centre"
    centre: tuple[float, float] = PAPER_CENTRE
    baselines_km: Sequence[float] = PAPER_BASELINES_KM
    rotation_deg: float = 0.0
    sides: int | None = None
    settings: Settings = field(default_factory=Settings)
    region: Region | None = None
    terrain: Terrain | None = None
    catalogue: Catalogue | None = None

    def __post_init__(self) -> None:
        try:
            check_position(*self.centre)
        except InputError as error:
            raise error.within("centre") from None
        if not 1 <= len(self.baselines_km) <= MAX_BASELINES:
            message = gettext_noop("Give between 1 and %(limit)s baselines.")
            raise InputError("baselines_km", "out_of_range", message, limit=MAX_BASELINES)
        for index, baseline_km in enumerate(self.baselines_km):
            SIZE_KM.check(f"baselines_km.{index}", baseline_km)
        object.__setattr__(self, "baselines_km", tuple(dict.fromkeys(map(float, self.baselines_km))))
        try:
            self.scenarios()
        except InputError as error:
            if error.field.startswith("stations"):
                raise InputError("shape", error.code, error.message.template, **error.message.params) from None
            raise

    def scenarios(self) -> list[Scenario]:
        """Each size, on the grid that a plain evaluation would give it."""
        options = {"rotation_deg": self.rotation_deg, "sides": self.sides}
        networks = [
            Network(place_shape(self.shape, *self.centre, baseline_km=km, **options))  # type: ignore[arg-type]
            for km in self.baselines_km
        ]
        return [
            Scenario(network, default_grid(network, self.settings, None), self.settings, terrain=self.terrain)
            for network in networks
        ]


@dataclass(frozen=True)
class BaselineRow:
    """Each threshold's coverage, and the grid on which it was measured."""

    baseline_km: float
    coverage: tuple[Coverage, ...]
    grids: tuple[Grid, ...]


@dataclass(frozen=True)
class BaselineResult:
    rows: tuple[BaselineRow, ...]
    warnings: tuple[Advice, ...]


def sweep_baselines(
    study: BaselineStudy, *, threads: int | None = None, progress: Callback | None = None
) -> BaselineResult:
    """`progress` is called with the share done; an exception from it stops the work."""
    rows, thresholds = [], study.settings.thresholds_km
    parts = Progress(progress).split(len(study.baselines_km))
    for baseline_km, scenario, part in zip(study.baselines_km, study.scenarios(), parts, strict=True):
        measured = [
            _measure(study, scenario, threshold_km, threads, share)
            for threshold_km, share in zip(thresholds, part.split(len(thresholds)), strict=True)
        ]
        rows.append(BaselineRow(baseline_km, *zip(*measured, strict=True)))
    empty = [km for index, km in enumerate(thresholds) if not any(row.coverage[index].area_km2 for row in rows)]
    warnings = [StudyAdvice("nothing_covered", {"threshold_km": f"{km:g}"}, {"threshold_km": km}) for km in empty]
    if any(coverage.stroke_fraction is not None for row in rows for coverage in row.coverage):
        warnings.append(StudyAdvice("catalogue_undercounts"))
    # The largest layout is the first to outgrow a terrain.
    largest, row = max(zip(study.scenarios(), rows, strict=True), key=lambda pair: pair[1].baseline_km)
    found = shortcomings(replace(largest, grid=row.grids[0]), np.ones(row.grids[0].shape, bool))
    return BaselineResult(tuple(rows), (*warnings, *(StudyAdvice(code, params) for code, params in found)))


def _measure(
    study: BaselineStudy, scenario: Scenario, threshold_km: float, threads: int | None, progress: Progress
) -> tuple[Coverage, Grid]:
    network, settings = scenario.network, scenario.settings
    box = covered_box(network, settings, threshold_km, study.terrain)
    grid = box.grid() if box else scenario.grid
    run = partial(
        evaluate,
        network,
        settings=settings,
        region=study.region,
        terrain=study.terrain,
        catalogue=study.catalogue,
        threads=threads,
    )
    error_map = run(grid, progress=progress)
    if error_map.coverage(threshold_km).clipped:  # by a spur too thin for the rough maps to show
        grid = widened(replace(scenario, grid=grid), threshold_km)
        error_map = run(grid, progress=progress.part(1, 1))
    return error_map.coverage(threshold_km), grid
