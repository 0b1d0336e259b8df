"""Measured, fitted and assumed figures side by side. Each stroke is judged by a fit that did not see its day."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from locator.audit.ellipses import stated_axes
from locator.audit.likelihoods import distribution
from locator.audit.measured import Figures, by_cell, figures_of, grid_for, rounded
from locator.audit.model import LEVELS_KA, Model
from locator.audit.periods import Periods
from locator.audit.plan import Plan
from locator.audit.sample import Sample, Whole
from locator.earth import Floats, offsets_km
from locator.inputs.catalogue import Catalogue
from locator.inputs.grid import Grid
from locator.inputs.region import Region

CHECKED_PAIRS = 200_000
DRAWS = 16
MOST_CELLS_A_SIDE = 24
ELLIPSE_TOLERANCE = 0.3
# Bands start at the round numbers nearest to these quantiles.
BAND_QUANTILES = (0.04, 0.2, 0.45, 0.7, 0.88, 0.97)
ROUND_NUMBERS = np.outer([0.1, 1, 10, 100, 1000], [1, 1.5, 2, 3, 4, 6, 8]).ravel().round(2)


@dataclass(frozen=True)
class Check:
    """`key` is a district's name, a cell's number, or a band's start and end. The last band has no end, and
    each has its strokes' median as its `middle`.

    The efficiencies are not measured: they are what each model implies at those strokes' places.
    """

    key: str | int | tuple[float, float | None] | None
    strokes: int
    measured: Figures
    fitted: Figures
    assumed: Figures
    fitted_efficiency: float | None = None
    assumed_efficiency: float | None = None
    middle: float | None = None


@dataclass(frozen=True)
class Agreement:
    """Stroke by stroke, from its place and current: the correlation of the number of sensors with the real one, and
    the share of the stated semi-major axes that its real sensors give to within 30 %."""

    sensor_correlation: float | None
    ellipses_within_tolerance: float | None


@dataclass(frozen=True)
class Checks:
    """The strokes fall into `groups` of `left_out`. By current, a model is told each stroke's place and current.
    Elsewhere it is told the place alone."""

    left_out: Literal["days", "hours", "strokes"]
    groups: int
    fitted: Agreement
    assumed: Agreement
    whole: Check
    distance_from: Literal["centre", "nearest_station"]
    by_distance: tuple[Check, ...]
    by_current: tuple[Check, ...]
    by_district: tuple[Check, ...]
    grid: Grid
    by_cell: tuple[Check, ...]


@dataclass(frozen=True, eq=False)
class Simulated:
    """Strokes drawn at each real one's place, as (draws, strokes). A weight is the chance of that one being located."""

    weights: Floats
    counts: Floats
    axes_km: Floats

    def figures(self, strokes: Whole, measured: Figures, *, by_level: bool) -> Figures:
        """Only those that were measured too. Every place counts the same, as it does in the catalogue."""
        weights, counts = self.weights[:, strokes], self.counts[:, strokes]
        weights = weights / np.maximum(weights.sum(axis=0), 1e-300)
        if not (drawn := weights > 0).any():
            return Figures()
        shares = weights.sum(axis=1) / weights.sum()
        current_ka = np.exp(np.interp(0.5, np.cumsum(shares) - shares / 2, np.log(LEVELS_KA))) if by_level else None
        axis_km = np.quantile(self.axes_km[:, strokes][drawn], 0.5, weights=weights[drawn], method="inverted_cdf")
        values = [np.average(counts, weights=weights), np.average(counts == 2, weights=weights), current_ka, axis_km]
        known = [getattr(measured, field.name) is not None for field in fields(Figures)]
        return Figures(
            *(rounded(one) if kept and one is not None else None for one, kept in zip(values, known, strict=True))
        )


@dataclass(frozen=True, eq=False)
class Prediction:
    """What one set of sensors says of a sample's strokes."""

    from_place: Simulated
    from_current: Simulated
    counts: Floats
    axes_km: Floats

    @classmethod
    def of(
        cls, plans: Sequence[Plan], groups: Whole, sample: Sample, cap: int | None, rng: np.random.Generator
    ) -> "Prediction":
        """Each stroke by the plan of its group."""
        from_place, from_current = np.zeros((3, len(LEVELS_KA), len(sample))), np.zeros((3, DRAWS, len(sample)))
        counts, axes_km = np.full((2, len(sample)), np.nan)
        for group, plan in enumerate(plans):
            model, part = Model.of(*plan), sample[own := np.flatnonzero(groups == group)]
            signals_ka = model.signals_ka(part)
            own_current = ((signals_ka, model.draw(part, signals_ka, rng)) for _ in range(DRAWS))
            for into, draws in ((from_place, model.draws_by_level(part, rng)), (from_current, own_current)):
                for number, (signals, reported) in enumerate(draws):
                    count, axis_km = reported.sum(axis=0), model.axes_km(part, signals, reported)[0]
                    located = (count >= model.min_stations) & (axis_km <= model.max_ellipse_km)
                    into[:, number, own] = located, np.minimum(count, cap or np.inf), axis_km
            from_place[0][:, own] *= model.level_shares()[:, None]
            counts[own] = _expected_counts(model.chances(part, signals_ka), model.min_stations, cap)
            if part.reported is not None:
                axes_km[own] = model.axes_km(part, signals_ka, part.reported)[0]
        return cls(Simulated(*from_place), Simulated(*from_current), counts, axes_km)

    def agreement(self, sample: Sample) -> Agreement:
        counts, correlation, within = counts_of(sample), None, None
        if counts.std() > 0 and self.counts.std() > 1e-6:
            correlation = rounded(np.corrcoef(counts, self.counts)[0, 1])
        if (judged := stated_axes(sample)[0] & np.isfinite(self.axes_km) & (counts == sample.counts)).any():
            within = rounded(np.mean(np.abs(self.axes_km[judged] / sample.axes_km[0, judged] - 1) <= ELLIPSE_TOLERANCE))
        return Agreement(correlation, within)


def check(
    sample: Sample,
    periods: Periods,
    refitted: Sequence[Plan],
    assumed: Plan,
    catalogue: Catalogue,
    region: Region | None,
    rng: np.random.Generator,
) -> Checks:
    """`refitted` has a plan for each group of periods, fitted without it."""
    chosen, cap, network = sample.spaced(CHECKED_PAIRS), catalogue.sensor_count_cap, assumed[0]
    sample, groups = sample[chosen], periods.groups[chosen]
    predictions = (
        Prediction.of(refitted, groups, sample, cap, rng),
        Prediction.of([assumed], 0 * groups, sample, cap, rng),
    )
    counts, has_currents = counts_of(sample), (True, assumed[1].detection is not None)

    def row(key: str | int | tuple[float, float | None] | None, strokes: Whole, *, told_current: bool = False) -> Check:
        measured = figures_of(counts[strokes], sample.currents_ka[strokes], sample.axes_km[0, strokes])
        if told_current or not len(strokes):
            fitted, assumed = (one.from_current.figures(strokes, measured, by_level=False) for one in predictions)
            return Check(key, len(strokes), measured, fitted, assumed)
        fitted, assumed = (
            one.from_place.figures(strokes, measured, by_level=known)
            for one, known in zip(predictions, has_currents, strict=True)
        )
        efficiencies = (rounded(one.from_place.weights[:, strokes].sum(axis=0).mean(), 3) for one in predictions)
        return Check(key, len(strokes), measured, fitted, assumed, *efficiencies)

    def bands(values: Floats, *, told_current: bool = False) -> tuple[Check, ...]:
        return tuple(
            replace(row(span, strokes, told_current=told_current), middle=rounded(np.median(values[strokes])))
            for span, strokes in _bands(values)
        )

    from_centre_km = np.hypot(*offsets_km(network.centre, sample.lats, sample.lons).T)
    # Among the stations of a wide network, the distance from its centre says nothing.
    compact = np.median(from_centre_km) > network.radius_km
    distances_km = from_centre_km if compact else sample.distances_km.min(axis=0)
    districts = (region and region.districts) or ()
    grid = grid_for(sample.lats, sample.lons, region, MOST_CELLS_A_SIDE)
    return Checks(
        periods.unit,
        len(refitted),
        predictions[0].agreement(sample),
        predictions[1].agreement(sample),
        row(None, np.arange(len(sample))),
        "centre" if compact else "nearest_station",
        bands(distances_km),
        bands(sample.currents_ka, told_current=True),
        tuple(row(one.name, np.flatnonzero(catalogue.inside(one.area)[sample.rows])) for one in districts),
        grid,
        tuple(row(*cell) for cell in by_cell(grid, sample.lats, sample.lons)),
    )


def counts_of(sample: Sample) -> Whole:
    """Of the listed stations alone, where names tell them from the others."""
    return sample.counts if sample.reported is None else np.asarray(sample.reported.sum(axis=0))


def _expected_counts(chances: Floats, least: int, cap: int | None) -> Floats:
    """Of located strokes."""
    top = max(cap or 0, least)
    shares, counts = distribution(chances, top), np.arange(top + 1)
    total = counts @ shares if cap else chances.sum(axis=0)
    located = shares[least:].sum(axis=0)
    return np.where(located > 1e-6, (total - counts[:least] @ shares[:least]) / np.maximum(located, 1e-6), least)


def _bands(values: Floats) -> list[tuple[tuple[float, float | None], Whole]]:
    quantiles = np.maximum(np.quantile(values, BAND_QUANTILES), ROUND_NUMBERS[0])
    edges = np.unique(ROUND_NUMBERS[np.abs(np.log(ROUND_NUMBERS / quantiles[:, None])).argmin(axis=1)]).tolist()
    spans = pairwise([0.0, *edges, None])
    bands = [((start, end), np.flatnonzero((values >= start) & (values < (end or np.inf)))) for start, end in spans]
    return [(span, strokes) for span, strokes in bands if len(strokes)]
