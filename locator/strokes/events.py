"""From sorted pulses to events."""

import math

import numpy as np

from locator.inputs.settings import Settings
from locator.kernels.model import Indices
from locator.strokes.fits import Fits, ellipses, fit_at, most_chi2
from locator.strokes.kernels.arrays import CG, IC, NEGATIVE, POSITIVE, Recording
from locator.strokes.linear import solve_linear
from locator.strokes.proposals import owners, shared_kinds, take
from locator.strokes.recording import POLARITY_BITS, TYPE_BITS
from locator.strokes.results import Candidate, Ellipse, Event, Residual
from locator.strokes.weighted import Solutions

_TYPES = {bits: name for name, bits in TYPE_BITS.items()}
_POLARITIES = {bits: sign for sign, bits in POLARITY_BITS.items()}


def build_events(
    recording: Recording, solutions: Solutions, indices: Indices, names: list[str], settings: Settings
) -> list[Event]:
    """An event for each stroke that has a best solution. `indices` and `names` are the caller's, for each pulse."""
    located = solutions.best >= 0
    best, second = solutions.best[located], solutions.second[located]
    strokes = take(solutions.groups, best)
    by_time = np.lexsort((recording.times_ns[strokes.pulses], owners(strokes)))
    strokes = strokes._replace(pulses=strokes.pulses[by_time], steered=strokes.steered[by_time])
    fits = fit_at(
        recording, strokes, solutions.fits.lats[best], solutions.fits.lons[best], solutions.fits.altitudes_km[best]
    )
    poor = (fits.chi2 > most_chi2(strokes.spares)).tolist()
    linear = np.zeros(len(best), bool)
    if settings.method == "linear":
        fits, linear = solve_linear(recording, strokes, fits, settings.min_pair_difference_us)

    residuals = [
        Residual(index, names[pulse], time_us, None if math.isnan(bearing_deg) else bearing_deg, steered)
        for index, pulse, time_us, bearing_deg, steered in zip(
            indices[strokes.pulses].tolist(),
            strokes.pulses.tolist(),
            ((fits.time_misses_km / recording.km_per_us).round(4) + 0.0).tolist(),
            (np.degrees(fits.bearing_misses_rad).round(4) + 0.0).tolist(),
            (strokes.steered & ~linear[owners(strokes)]).tolist(),
            strict=True,
        )
    ]
    kinds = shared_kinds(recording, strokes).tolist()
    spares = np.where(linear, np.diff(strokes.starts) - 3, strokes.spares).tolist()
    others, starts = iter(_places(solutions.fits, second[second >= 0], recording.aloft)), strokes.starts.tolist()
    events = [
        Event(
            **vars(place),
            type=_TYPES[kinds[k] & (CG | IC)],
            polarity=_POLARITIES[kinds[k] & (POSITIVE | NEGATIVE)],
            method="linear" if linear[k] else "weighted",
            degrees_of_freedom=spares[k],
            residuals=tuple(residuals[starts[k] : starts[k + 1]]),
            candidates=(place, next(others)) if second[k] >= 0 else (),
            poor_fit=poor[k],
        )
        for k, place in enumerate(_places(fits, np.arange(len(best)), recording.aloft))
    ]
    return sorted(events, key=lambda event: (event.time_ns, event.lat, event.lon))


def _places(fits: Fits, rows: Indices, aloft: bool) -> list[Candidate]:
    heights = np.column_stack([fits.altitudes_km, fits.vertical_errors_km])[rows].round(5) + 0.0
    return [
        Candidate(lat, lon, time_ns, Ellipse(*axes), chi2, altitude_km=height[0], vertical_error_km=height[1])
        for lat, lon, time_ns, axes, chi2, height in zip(
            fits.lats[rows].round(7).tolist(),
            fits.lons[rows].round(7).tolist(),
            fits.times_ns[rows].tolist(),
            ellipses(fits.covariances_km2[rows]).round(6).tolist(),
            fits.chi2[rows].round(4).tolist(),
            heights.tolist() if aloft else [(None, None)] * len(rows),
            strict=True,
        )
    ]
