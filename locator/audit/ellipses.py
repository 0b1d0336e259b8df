"""Fitting the timing and bearing errors to the logarithms of a catalogue's stated ellipses."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import scipy

from locator.audit.model import Model, own_values
from locator.audit.sample import Flags, Sample
from locator.earth import Floats
from locator.inputs.network import Network

# For each: what it is when off, where the search starts, and its bounds.
ERRORS = {
    "timing_error_us": (np.inf, 0.5, 0.002, 500),
    "bearing_error_deg": (np.inf, 0.5, 0.002, 30),
    "noise_ka": (0, 0.1, 0.001, 100),
}
# Of the logarithm of an axis. A larger miss counts for less and less.
SCATTER = 0.15
LEAST_AXES = 100
# An axis of fewer steps of the file's rounding than this says more of the rounding than of the sensors.
ROUNDING_STEPS = 2.5
# Ellipses that are this near the processor's limit have lost their larger neighbours.
CLEAR_OF_LIMIT = 0.8

Errors = Mapping[str, float | None]


@dataclass(frozen=True, eq=False)
class EllipseFit:
    """`errors` are the shared ones; a station's own stays. `used` marks the stated axes that count."""

    network: Network
    sample: Sample
    reported: Flags
    used: Flags
    base: Model
    errors: Errors
    free: tuple[str, ...]

    def on(self, strokes: Flags) -> "EllipseFit":
        return replace(
            self, sample=self.sample[strokes], reported=self.reported[:, strokes], used=self.used[:, strokes]
        )

    def having(self, errors: Errors) -> "EllipseFit":
        return replace(self, errors={**self.errors, **errors})

    def applied_to(self, model: Model) -> Model:
        stations = self.network.stations
        timing, bearing, noise = (own_values(stations, name, self.errors[name], ERRORS[name][0]) for name in ERRORS)
        return replace(model, timing_error_us=timing, bearing_error_deg=bearing, noise_ka=noise)

    def axes_km(self) -> Floats:
        return self.applied_to(self.base).axes_km(self.sample, self.base.signals_ka(self.sample), self.reported)

    def misses(self) -> Floats:
        return np.log(self.axes_km() / np.where(self.used, self.sample.axes_km, 1)) * self.used

    def logs(self) -> Floats:
        """Of each stroke's likelihood, with Cauchy's tails."""
        return np.asarray(-np.log1p((self.misses() / SCATTER) ** 2).sum(axis=0))

    def cost(self) -> float:
        return float(-self.logs().sum())

    def solved(self) -> "EllipseFit":
        if not self.free or not self.used.any():
            return self

        def at(logs: Floats) -> "EllipseFit":
            return self.having(dict(zip(self.free, np.exp(logs).tolist(), strict=True)))

        bounds = np.log([ERRORS[name][2:] for name in self.free]).T
        logs = np.clip(np.log([self.errors[name] or ERRORS[name][1] for name in self.free]), *bounds)
        # The gentler loss first, since Cauchy's has no slope far from the answer.
        for loss in ("soft_l1", "cauchy"):
            logs = scipy.optimize.least_squares(
                lambda logs: at(logs).misses()[self.used], logs, bounds=bounds, loss=loss, f_scale=SCATTER, ftol=1e-4
            ).x
        return at(logs)


def rounding_km(axes_km: Floats) -> float:
    """The step in which a file states its axes."""
    steps = np.diff(np.unique(np.round(axes_km[np.isfinite(axes_km)], 5)))
    return float(steps.min()) if len(steps) else np.inf


def stated_axes(sample: Sample) -> Flags:
    """Those that neither rounding rules, nor a ceiling such as the 50 km at which some processors stop counting."""
    axes = sample.axes_km
    return np.asarray((axes >= ROUNDING_STEPS * rounding_km(axes)) & (axes < np.nanmax(axes, initial=0)))


def likely_reporters(sample: Sample, chances: Floats, cap: int | None, rng: np.random.Generator) -> Flags:
    """Stations drawn by their chances to make up each stroke's count (Pareto sampling)."""
    ranks = scipy.special.logit(rng.random(chances.shape)) - scipy.special.logit(np.clip(chances, 1e-12, 1 - 1e-12))
    counts = np.where(sample.counts == cap, np.maximum(sample.counts, (ranks < 0).sum(axis=0)), sample.counts)
    return np.asarray(ranks.argsort(axis=0).argsort(axis=0) < counts)


def ellipse_limit_km(model: Model, sample: Sample, rng: np.random.Generator) -> float | None:
    """The largest stated axis, if the axes stop there at once though the model would go on to larger ones."""
    axes = sample.axes_km[0][sample.axes_km[0] > 0]
    if not len(axes):
        return None
    largest = float(axes.max())
    at_top, below_top = (axes == largest).sum(), ((axes >= 0.8 * largest) & (axes < largest)).sum()
    reported = model.draw(sample, signals_ka := model.signals_ka(sample), rng)
    beyond = (reported.sum(axis=0) >= model.min_stations) & (
        model.axes_km(sample, signals_ka, reported)[0] > 1.2 * largest
    )
    return float(f"{largest:.2g}") if below_top >= max(8, at_top) and beyond.sum() >= 15 else None
