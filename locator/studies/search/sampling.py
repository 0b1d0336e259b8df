"""Choosing the cells on which a surrogate scores plans: many where plans differ, few elsewhere."""

import math
from collections.abc import Sequence

import numpy as np
import scipy
from numpy.typing import NDArray

from locator.earth import Floats
from locator.ground.paths import range_of
from locator.kernels.geodesy import POSITION, frames_at
from locator.kernels.model import Indices
from locator.studies.purchases.pool import Choice
from locator.studies.search.surrogate import SOFT, Fidelity, Member, Sample, Surrogate, changes_of
from locator.studies.siting import OptimiseStudy
from locator.studies.targets import Goals

MOST_BLOCKS, MOST_BLOCKS_ON_TERRAIN = 5000, 3000
# However dull a place looks to the pilot plans, it is sampled this much as densely as the most telling.
# By cost it is more, or the search would save the small actions that cover such places unseen.
LEAST_INTEREST = {False: 0.06, True: 0.4}
RIM_INTEREST = 0.4
PILOT_OUTAGES = 6
# Where strokes are the objective, area still counts this much, to choose between layouts that cover the same strokes.
AREA_SHARE = 0.001
# However small a part of the target is, it gets this share of the points that an even split would give it.
LEAST_PART = 0.3
LEAST_SIZE = 0.02


class Sampler:
    """The cells that count and that an action could change. Pilot plans are scored on one cell of each block."""

    def __init__(self, study: OptimiseStudy, goals: Goals) -> None:
        self.study, self.goals, self.grid = study, goals, goals.evaluator.grid
        counted, areas_km2 = goals.counted.reshape(self.grid.shape), goals.evaluator.target_km2
        rows, columns = np.nonzero(counted)
        stride = math.ceil(math.sqrt(len(rows) / (MOST_BLOCKS_ON_TERRAIN if study.terrain else MOST_BLOCKS)))
        self._shape = (int(np.ptp(rows)) // stride + 1, int(np.ptp(columns)) // stride + 1)
        self._block_of = np.ravel_multi_index(
            ((rows - rows.min()) // stride, (columns - columns.min()) // stride), self._shape
        )
        self.cells = np.flatnonzero(counted)
        self._blocks, self._probes = np.unique(self._block_of, return_index=True)

        pool = study.pool
        ranges_km = [
            range_of(one, study.settings) for one in (*(study.candidates or ()), *study.layout(study.any_choice))
        ]
        reach_km = max(*ranges_km, *(model.values.get("range_km", 0) for model in pool.models))
        # Ground out of reach still decides which outage is the worst, and whether a target is met.
        if reach_km < math.inf and not study.survive_outage and not study.by_cost:
            points = frames_at(*self._places(self.cells[self._probes]))[:, POSITION]
            tree = scipy.spatial.KDTree(pool.sites.positions)
            if (reached := tree.query(points, eps=0.1, distance_upper_bound=1.2 * reach_km)[0] < math.inf).any():
                kept = np.isin(self._block_of, self._blocks[reached])
                self.cells, self._block_of = self.cells[kept], self._block_of[kept]
                self._blocks, self._probes = np.unique(self._block_of, return_index=True)
        # How many times the ground holds the disc that one new station hears.
        self.discs = max(float(areas_km2.ravel()[self.cells].sum()) / (math.pi * reach_km**2), 1)

        objective, self._density = areas_km2.ravel()[self.cells] / areas_km2.sum(), np.ones(len(self.cells))
        if study.objective == "strokes" and (strokes := goals.evaluator.strokes):
            counts = strokes.raster(self.grid).ravel()[self.cells]
            objective = AREA_SHARE * objective + (1 - AREA_SHARE) * counts / max(counts.sum(), 1)
            self._density = objective * len(objective) + bool(study.target)
        parts = [area for area in goals.areas if area.required is not None]
        self._required = np.array([area.required for area in parts], float)
        cells = np.array([np.count_nonzero(area.patch.inside_km2) for area in parts], float)
        self._sizes = np.clip(cells / max(np.count_nonzero(areas_km2), 1), LEAST_SIZE, 1)
        self._weights = scipy.sparse.vstack(
            [
                scipy.sparse.csr_array(objective[None]),
                *(
                    self._shares_of(area.patch.window, area.patch.inside_km2 / (area.patch.total_km2 or 1))
                    for area in parts
                ),
            ],
            format="csr",
        )

    def sample(
        self,
        size: float,
        pilots: Sequence[Choice],
        fidelity: Fidelity,
        watched: Sequence[int],
        missed: NDArray[np.bool_] | None = None,
    ) -> Sample:
        """About that many cells, weighted so that sums over them are unbiased. Those `missed` are likelier taken."""
        chances = np.ones(len(self.cells))
        if len(chances) > size:
            chances = self._interest(pilots, fidelity, watched) * self._density
            chances += 0 if missed is None else missed[self.cells] * min(1, size / 4 / max(missed[self.cells].sum(), 1))
            for _ in range(5):
                chances = np.minimum(chances * size / chances.sum(), 1)
        for part in range(1, self._weights.shape[0]):
            own = self._weights.indices[self._weights.indptr[part] : self._weights.indptr[part + 1]]
            least = max(LEAST_PART * size / len(self._required), 4)
            chances[own] = np.minimum(chances[own] * max(least / max(chances[own].sum(), 1e-12), 1), 1)
        # Roberts' low-discrepancy dither spreads the points far more evenly than chance would.
        rows, columns = np.divmod(self.cells, self.grid.shape[1])
        dither = (0.7548776662 * columns + 0.5698402910 * rows + 0.6180339887 * (fidelity.seed % 997)) % 1
        taken = np.flatnonzero(dither < chances)
        return self._sample(taken, chances[taken])

    def _sample(self, taken: Indices, chances: Floats) -> Sample:
        weights = self._weights[:, taken].multiply(1 / chances[None])
        # Each row keeps its sum, so that covering all of the sample is covering all of the area.
        scales = self._weights.sum(axis=1) / np.maximum(weights.sum(axis=1), 1e-300)
        cells = self.cells[taken]
        return Sample(
            cells, *self._places(cells), weights.multiply(scales[:, None]).tocsr(), self._required, self._sizes
        )

    def _places(self, cells: Indices) -> tuple[Floats, Floats]:
        rows, columns = np.divmod(cells, self.grid.shape[1])
        return self.grid.lats[rows], self.grid.lons[columns]

    def _shares_of(self, window: tuple[slice, slice], shares: Floats) -> "scipy.sparse.csr_array":
        rows, columns = np.nonzero(shares)
        places = self.cells.searchsorted((rows + window[0].start) * self.grid.shape[1] + columns + window[1].start)
        return scipy.sparse.csr_array(
            (shares[rows, columns], (np.zeros_like(places), places)), shape=(1, len(self.cells))
        )

    def _interest(self, pilots: Sequence[Choice], fidelity: Fidelity, watched: Sequence[int]) -> Floats:
        """How much a cell's worth varies between the pilot plans, and between it and its neighbours."""
        surrogate = Surrogate(self.study, self._sample(self._probes, np.ones(len(self._probes))), fidelity)
        first = surrogate.point_values(changes_of(pilots[0]))
        layouts = [changes_of(choice) for choice in pilots[1:]]
        if self.study.survive_outage:
            kept: list[Member] = [station for station in watched if station not in first.changes]
            layouts += [first.changes ^ {down} for down in kept[:PILOT_OUTAGES] + list(pilots[0][:PILOT_OUTAGES])]
        worths = [one.values[:, SOFT] for one in (first, *(surrogate.point_values(one, first) for one in layouts))]
        most, least = np.zeros(self._shape), np.full(self._shape, np.inf)
        most.flat[self._blocks], least.flat[self._blocks] = np.max(worths, axis=0), np.min(worths, axis=0)
        interest = np.maximum(scipy.ndimage.maximum_filter(most, 3) - scipy.ndimage.minimum_filter(least, 3), 0)
        if self.study.region:
            # A layout that covers nearly all of a region fails at its rim, and a search would find any gap left there.
            interest += RIM_INTEREST * ~scipy.ndimage.binary_erosion(least < np.inf)
        return np.asarray(interest.ravel()[self._block_of] + LEAST_INTEREST[self.study.by_cost])
