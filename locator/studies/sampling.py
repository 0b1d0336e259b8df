"""Choosing the points on which the surrogate is judged: many where layouts differ, few elsewhere."""

import math
from collections.abc import Sequence

import numpy as np
import scipy

from locator.earth import Floats
from locator.inputs.grid import Grid
from locator.kernels.geodesy import POSITION, frames_at
from locator.kernels.model import RANGE_KM
from locator.studies.pool import Choice
from locator.studies.siting import OptimiseStudy
from locator.studies.surrogate import Fidelity, Sample, Surrogate

MOST_BLOCKS, MOST_BLOCKS_ON_TERRAIN = 30_000, 8000
# However dull a place looks to the pilot layouts, it is sampled this much as densely as the most telling.
LEAST_INTEREST = 0.06
RIM_INTEREST = 0.4
PILOT_OUTAGES = 6
# Where strokes are the objective, area still counts this much, to choose between layouts that cover the same strokes.
AREA_SHARE = 0.001


def _worths_km2(study: OptimiseStudy, grid: Grid, areas_km2: Floats) -> Floats:
    """What each cell counts for. Strokes are scaled to sum to the area, so that the search's tuning holds for both."""
    if study.objective == "area" or study.catalogue is None:
        return areas_km2
    counts = study.catalogue.on(grid, study.region).raster(grid)
    return np.asarray(AREA_SHARE * areas_km2 + counts * (areas_km2.sum() / max(counts.sum(), 1)))


class Sampler:
    """The cells that count and that a new station could change, merged into blocks where they are very many."""

    def __init__(self, study: OptimiseStudy, grid: Grid, areas_km2: Floats) -> None:
        self.study = study
        rows, columns = (np.flatnonzero(areas_km2.any(axis=axis)) for axis in (1, 0))
        worths_km2 = _worths_km2(study, grid, areas_km2)[np.ix_(rows, columns)]
        areas_km2 = areas_km2[np.ix_(rows, columns)]
        stride = math.ceil(
            math.sqrt(np.count_nonzero(areas_km2) / (MOST_BLOCKS_ON_TERRAIN if study.terrain else MOST_BLOCKS))
        )
        firsts = [np.arange(0, size, stride) for size in areas_km2.shape]
        self.areas_km2, self.worths_km2 = (
            np.add.reduceat(np.add.reduceat(km2, firsts[0], axis=0), firsts[1], axis=1)
            for km2 in (areas_km2, worths_km2)
        )
        rows, columns = (
            cells[(first + np.minimum(first + stride, len(cells))) // 2]
            for cells, first in zip((rows, columns), firsts, strict=True)
        )
        self.lats, self.lons = np.meshgrid(grid.lats[rows], grid.lons[columns], indexing="ij")
        self.counted = self.areas_km2 > 0
        pool = study.pool
        reach_km = float(pool.sensors[pool.free, RANGE_KM].max())
        # Ground out of reach still decides which outage is the worst.
        if reach_km < math.inf and not study.survive_outage:
            points = frames_at(self.lats[self.counted], self.lons[self.counted])[:, POSITION]
            some = pool.positions[pool.free]
            reached = (
                scipy.spatial.KDTree(some).query(points, eps=0.1, distance_upper_bound=1.1 * reach_km)[0] < math.inf
            )
            if reached.any():
                self.counted[self.counted] = reached
        # How many times the ground holds the disc that one new station hears.
        self.discs = max(float(self.areas_km2[self.counted].sum()) / (math.pi * reach_km**2), 1)

    def sample(self, size: float, pilots: Sequence[Choice], fidelity: Fidelity, watched: Sequence[int]) -> Sample:
        """About that many points, each current for an area, so that sums over them are unbiased."""
        areas_km2, counted = self.worths_km2[self.counted], self.counted
        everything = Sample(self.lats[counted], self.lons[counted], areas_km2)
        if len(areas_km2) <= size:
            return everything
        interest = self._interest(Surrogate(self.study, everything, fidelity), pilots, watched) + LEAST_INTEREST
        if self.study.region:
            # A layout that covers nearly all of a region fails at its rim, and a search would find any gap left there.
            interest += RIM_INTEREST * ~scipy.ndimage.binary_erosion(counted)
        chances = interest[counted] * (areas_km2 / self.areas_km2[counted])
        for _ in range(5):
            chances = np.minimum(chances * size / chances.sum(), 1)
        # Roberts' low-discrepancy dither spreads the points far more evenly than chance would.
        rows, columns = np.nonzero(counted)
        taken = (0.7548776662 * columns + 0.5698402910 * rows + 0.6180339887 * (fidelity.seed % 997)) % 1 < chances
        return Sample(everything.lats[taken], everything.lons[taken], (areas_km2 / chances)[taken])

    def _interest(self, surrogate: Surrogate, pilots: Sequence[Choice], watched: Sequence[int]) -> Floats:
        """How much a cell's worth varies between the pilot layouts, and between it and its neighbours."""
        fixed, worths, point_scores = self.study.pool.fixed, [], None
        for choice in pilots:
            point_scores = surrogate.point_scores(sorted([*fixed, *choice]), point_scores)
            worths.append(point_scores.worth)
        if self.study.survive_outage:
            first = surrogate.point_scores(sorted([*fixed, *pilots[0]]), point_scores)
            for down in [*watched[:PILOT_OUTAGES], *pilots[0][:PILOT_OUTAGES]]:
                worths.append(surrogate.point_scores([row for row in first.members if row != down], first).worth)
        most, least = np.zeros(self.counted.shape), np.full(self.counted.shape, np.inf)
        most[self.counted], least[self.counted] = np.max(worths, axis=0), np.min(worths, axis=0)
        return np.asarray(np.maximum(scipy.ndimage.maximum_filter(most, 3) - scipy.ndimage.minimum_filter(least, 3), 0))
