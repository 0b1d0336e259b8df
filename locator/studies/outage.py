"""What a network loses with each of its stations down."""

from dataclasses import KW_ONLY, dataclass, field, replace

import numpy as np

from locator.computing.cost import outage_maps
from locator.computing.preview import roughened
from locator.ground.paths import keeping_paths
from locator.inputs.catalogue import Catalogue
from locator.inputs.grid import Grid
from locator.inputs.layers import LAYERS
from locator.inputs.network import Network, Station
from locator.inputs.region import Region
from locator.inputs.scenario import Scenario, default_grid
from locator.inputs.settings import Settings
from locator.inputs.terrain import Terrain
from locator.kernels.model import Singles
from locator.results.advice import Advice
from locator.results.coverage import Coverage
from locator.results.error_map import ErrorMap
from locator.studies.advice import StudyAdvice
from locator.studies.evaluator import Evaluator, LayoutMap
from locator.studies.grids import study_grid
from locator.studies.progress import Callback, Progress
from locator.studies.thresholds import with_threshold

# These layers take their own least value, or their own greatest.
# The others come from the outage with the largest mean error.
HEARING_LAYERS = [
    list(LAYERS).index(name) for name in ("detection_efficiency", "flash_efficiency", "stations_in_range")
]
HEIGHT_LAYERS = [list(LAYERS).index("vertical_error_km"), list(LAYERS).index("lowest_altitude_km")]
MOST_CRITICAL = 20


@dataclass(frozen=True)
class OutageStudy:
    """Stations are ranked by the area under `threshold_km` (by default the first threshold) that their loss costs."""

    network: Network
    settings: Settings = field(default_factory=Settings)
    grid: Grid | None = None
    region: Region | None = None
    threshold_km: float | None = None
    _: KW_ONLY
    terrain: Terrain | None = None
    catalogue: Catalogue | None = None

    def __post_init__(self) -> None:
        settings, threshold_km = with_threshold(self.settings, self.threshold_km)
        object.__setattr__(self, "settings", settings)
        object.__setattr__(self, "threshold_km", threshold_km)
        self.scenarios()

    def scenarios(self) -> list[Scenario]:
        """The whole network, on a grid of about the size that the study will use."""
        grid = self.grid or default_grid(self.network, self.settings, self.region)
        return [
            Scenario(self.network, grid, self.settings, self.region, terrain=self.terrain, catalogue=self.catalogue)
        ]


@dataclass(frozen=True)
class Outage:
    """`served_km2` is the area under the study's threshold, inside the region where there is one.

    `lost_km2` can be negative, since the linear method is sometimes better without a station.
    """

    index: int
    station: Station
    can_locate: bool
    coverage: tuple[Coverage, ...]
    served_km2: float
    lost_km2: float
    lost_fraction: float | None


@dataclass(frozen=True)
class OutageResult:
    """`rows` has the largest loss first. Each cell of `worst_case` shows the outage that is worst for that cell."""

    intact: ErrorMap
    served_km2: float
    rows: tuple[Outage, ...]
    worst_case: ErrorMap
    warnings: tuple[Advice, ...]


@keeping_paths()
def rank_outages(study: OutageStudy, *, threads: int | None = None, progress: Callback | None = None) -> OutageResult:
    """`progress` is called with the share done; an exception from it stops the work."""
    assert study.threshold_km
    network = study.network
    grid = study.grid or study_grid([network], study.settings, study.region, study.threshold_km, study.terrain)
    evaluator = Evaluator.like(study.scenarios()[0], study.threshold_km, threads, grid)
    first = 1 / (1 + outage_maps(replace(study.scenarios()[0], grid=grid)))
    intact = evaluator.evaluate(network.stations, Progress(progress, 0, first))
    served_km2, rows, worst = evaluator.served_km2(intact), [], None
    for index, layout_map in enumerate(evaluator.outages(intact, Progress(progress, first, 1))):
        rows.append(_outage(evaluator, intact, index, layout_map))
        worst = layout_map.values if worst is None else _worsen(worst, layout_map.values, study.settings.error_layer)
    assert worst is not None
    rows.sort(key=_rank)
    warnings = intact.error_map.warnings()
    if not any(row.can_locate for row in rows):
        warnings.insert(0, StudyAdvice("no_spare_station"))
    if not served_km2:
        warnings.insert(0, StudyAdvice("nothing_covered", {"threshold_km": f"{study.threshold_km:g}"}))
    return OutageResult(
        intact.error_map, served_km2, tuple(rows), replace(intact, values=worst).error_map, tuple(warnings)
    )


def map_without(error_map: ErrorMap, down: int, *, threads: int | None = None) -> ErrorMap:
    """A finished map with one station down, as `rank_outages` measures it. Only cells in its range are computed."""
    scenario, stations = error_map.scenario, tuple(error_map.scenario.network)
    evaluator = replace(Evaluator.like(scenario, scenario.settings.thresholds_km[0], threads), shares_paths=False)
    intact = LayoutMap(stations, scenario, np.stack([error_map.layers[layer].ravel() for layer in LAYERS]))
    return evaluator.evaluate(stations[:down] + stations[down + 1 :], Progress(), intact).error_map


@keeping_paths()
def critical_stations(
    error_map: ErrorMap,
    threshold_km: float,
    *,
    by_strokes: bool = False,
    threads: int | None = None,
    progress: Callback | None = None,
) -> tuple[Outage, ...]:
    """What a finished map loses with each station down, the largest loss first: of area, or of its catalogue's strokes.

    Of a larger network, rough maps pick the 20 stations that matter most, and only those are evaluated and listed.
    """
    scenario, whole = error_map.scenario, Progress(progress)
    stations, rough = tuple(scenario.network), None
    shortlist = list(range(len(stations)))

    def strokes_left(evaluator: Evaluator, layout_map: LayoutMap) -> int:
        return (by_strokes and evaluator.served_strokes(layout_map)) or 0

    if len(stations) > MOST_CRITICAL:
        rough = roughened(scenario)
        previewer = Evaluator.like(rough, threshold_km, threads).for_coverage()
        previews = previewer.outages(previewer.evaluate(stations, whole.part(0, 0)), whole.part(0, 0.3))
        left = [(strokes_left(previewer, preview), previewer.served_km2(preview)) for preview in previews]
        shortlist = sorted(shortlist, key=left.__getitem__)[:MOST_CRITICAL]
    evaluator = Evaluator.like(scenario, threshold_km, threads).for_coverage()
    intact = LayoutMap(stations, scenario, np.stack([error_map.layers[layer].ravel() for layer in LAYERS]))
    rows, strokes = [], {}
    for down, part in zip(shortlist, whole.part(0.3 if rough else 0, 1).split(len(shortlist)), strict=True):
        layout_map = evaluator.evaluate(stations[:down] + stations[down + 1 :], part, intact)
        rows.append(_outage(evaluator, intact, down, layout_map))
        strokes[down] = strokes_left(evaluator, layout_map)
    return tuple(sorted(rows, key=lambda row: (strokes[row.index], _rank(row))))


def _outage(evaluator: Evaluator, intact: LayoutMap, down: int, layout_map: LayoutMap) -> Outage:
    served_km2, left_km2 = evaluator.served_km2(intact), evaluator.served_km2(layout_map)
    lost_km2 = served_km2 - left_km2
    figures = (evaluator.coverage(layout_map), left_km2, lost_km2, lost_km2 / served_km2 if served_km2 else None)
    return Outage(down, intact.stations[down], layout_map.scenario is not None, *figures)


def _rank(row: Outage) -> tuple[float, list[float]]:
    """Where the loss at the study's threshold is the same, the other thresholds decide."""
    return row.served_km2, [coverage.area_km2 for coverage in row.coverage]


def _worsen(worst: Singles, values: Singles, error_layer: str) -> Singles:
    least_heard = np.minimum(worst[HEARING_LAYERS], values[HEARING_LAYERS])
    highest = np.maximum(worst[HEIGHT_LAYERS], values[HEIGHT_LAYERS])
    error = list(LAYERS).index(error_layer)
    worse = ~np.isnan(worst[error]) & ~(values[error] <= worst[error])
    worst[:, worse] = values[:, worse]
    worst[HEARING_LAYERS], worst[HEIGHT_LAYERS] = least_heard, highest
    return worst
