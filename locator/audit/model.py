"""The engine's model of sensors that miss strokes, in plain NumPy, for strokes at given places."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from locator.audit.sample import Flags, Sample
from locator.earth import LIGHT_KM_PER_US, Floats
from locator.inputs.network import Network, Station
from locator.inputs.scenario import stations_needed
from locator.inputs.settings import Detection, Settings

# From a standard deviation to a semi-axis of the 50 % ellipse.
HALF = np.sqrt(2 * np.log(2))
# The currents at which sums over all strokes are taken.
LEVELS_KA = np.geomspace(0.3, 2000, 80)


@dataclass(frozen=True, eq=False)
class Model:
    """Arrays have a row for each station. What is off is infinite, or 0 for `noise_ka` and `threshold_ka`."""

    threshold_ka: Floats
    availability: Floats
    range_km: Floats
    timing_error_us: Floats
    bearing_error_deg: Floats
    noise_ka: Floats
    threshold_spread: float
    saturation_ka: float
    attenuation_km: float
    median_ka: float
    sigma_ln: float
    min_stations: int
    max_ellipse_km: float

    @classmethod
    def of(cls, network: Network, settings: Settings) -> "Model":
        detection = settings.detection or Detection()

        def column(name: str, off: float) -> Floats:
            return own_values(network.stations, name, getattr(settings, name), off)

        return cls(
            threshold_ka=own_values(network.stations, "threshold_ka", detection.threshold_ka, 0)
            * bool(settings.detection),
            availability=column("availability", 1),
            range_km=column("range_km", np.inf),
            timing_error_us=column("timing_error_us", np.inf),
            bearing_error_deg=column("bearing_error_deg", np.inf),
            noise_ka=column("noise_ka", 0),
            threshold_spread=detection.threshold_spread,
            saturation_ka=detection.saturation_ka or np.inf,
            attenuation_km=detection.attenuation_km,
            median_ka=detection.median_ka,
            sigma_ln=detection.sigma_ln,
            min_stations=stations_needed(network, settings),
            max_ellipse_km=settings.max_ellipse_km or np.inf,
        )

    def signals_ka(self, sample: Sample) -> Floats:
        """The current that would give the same signal from 100 km."""
        distances = sample.distances_km
        return np.maximum(sample.currents_ka * 100 / distances * np.exp((100 - distances) / self.attenuation_km), 1e-30)

    def margins(self, signals_ka: Floats) -> Floats:
        """How far each signal is above the threshold, in spreads."""
        return np.log(signals_ka / np.maximum(self.threshold_ka, 1e-60)) / max(self.threshold_spread, 1e-9)

    def chances(self, sample: Sample, signals_ka: Floats) -> Floats:
        """That each station reports each stroke."""
        working = self.availability * (sample.distances_km <= self.range_km)
        return np.asarray(
            working * scipy.special.ndtr(self.margins(signals_ka)) / (1 + signals_ka / self.saturation_ka)
        )

    def axes_km(self, sample: Sample, signals_ka: Floats, reported: Flags, *, each_left_out: bool = False) -> Floats:
        """The semi-major and semi-minor axes of each stroke's 50 % ellipse; or of those without each station."""

        def total(terms: Floats) -> Floats:
            return np.asarray(terms.sum(axis=0) - terms if each_left_out else terms.sum(axis=0))

        east, north = sample.east, sample.north
        times = reported / (self.timing_error_us * LIGHT_KM_PER_US) ** 2
        radians2 = np.radians(self.bearing_error_deg) ** 2 + (self.noise_ka / signals_ka) ** 2
        bearings = reported / (sample.distances_km**2 * radians2)
        # The information on the position, once the stroke's unknown time has been eliminated.
        weight, x, y = np.maximum(total(times), 1e-30), total(times * east), total(times * north)
        both, across = total(times), total(bearings)
        along = (times - bearings) * east
        xx, xy = total(along * east) + across - x * x / weight, total(along * north) - x * y / weight
        mean = (both + across - (x * x + y * y) / weight) / 2
        half_gap = np.hypot(xx - mean, xy)
        return np.asarray(HALF / np.sqrt(np.maximum([mean - half_gap, mean + half_gap], 1e-12)))

    def level_shares(self) -> Floats:
        """The share of all strokes at each of `LEVELS_KA`."""
        density = np.exp(-0.5 * (np.log(LEVELS_KA / self.median_ka) / self.sigma_ln) ** 2) + 1e-300
        return np.asarray(density / density.sum())

    def draw(self, sample: Sample, signals_ka: Floats, rng: np.random.Generator) -> Flags:
        return np.asarray(rng.random(signals_ka.shape) < self.chances(sample, signals_ka))

    def draws_by_level(self, sample: Sample, rng: np.random.Generator) -> Iterator[tuple[Floats, Flags]]:
        """A stroke of each of `LEVELS_KA` at each of the sample's places: its signals, and who reports it."""
        per_ka = self.signals_ka(sample) / sample.currents_ka
        for level_ka in LEVELS_KA:
            yield (signals_ka := level_ka * per_ka), self.draw(sample, signals_ka, rng)

    def located(self, sample: Sample, signals_ka: Floats, reported: Flags) -> Flags:
        enough: Flags = reported.sum(axis=0) >= self.min_stations
        if np.isinf(self.max_ellipse_km) or not enough.any():
            return enough
        return np.asarray(enough & (self.axes_km(sample, signals_ka, reported)[0] <= self.max_ellipse_km))


def own_values(stations: Sequence[Station], name: str, shared: float | None, off: float) -> Floats:
    """Each station's own value, or else the shared one, or else `off`, as a column."""
    fallback = off if shared is None else shared
    return np.array([[fallback if (own := getattr(one, name)) is None else own] for one in stations], float)
