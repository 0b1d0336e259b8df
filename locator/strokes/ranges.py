"""Whether the stations hear farther than their stated range, which splits strokes."""

import numpy as np

from locator.kernels.model import RANGE_KM
from locator.messages import Message, gettext_noop
from locator.strokes.calibration.scale import checked_strokes, trial_excerpt
from locator.strokes.fits import fit_at, proposed_places
from locator.strokes.kernels.arrays import Recording

# Chance puts a few strays into strokes from beyond any range.
LEAST_SHARE, LEAST_PULSES = 0.05, 3


def range_warnings(recording: Recording) -> dict[str, Message]:
    """Sort a sample again with no range, and see how far its pulses have come."""
    ranges_km = recording.sensors[:, RANGE_KM]
    if np.isinf(ranges_km).all():
        return {}
    sensors = recording.sensors.copy()
    sensors[:, RANGE_KM] = np.inf
    sample = trial_excerpt(recording)._replace(sensors=sensors, reach_km=np.inf)
    if not len((strokes := checked_strokes(sample)).scores):
        return {}
    paths_km = fit_at(sample, strokes, *proposed_places(strokes)).paths_km
    beyond = paths_km > ranges_km[sample.stations[strokes.pulses]]
    if beyond.sum() < max(LEAST_PULSES, LEAST_SHARE * len(beyond)):
        return {}
    template = gettext_noop(
        "The stations hear farther than the range that is set: %(percent)s%% of the pulses fit strokes beyond it, out "
        "to about %(distance_km)s km. Such pulses are lost, or make false strokes. Raise the range, or clear it."
    )
    farthest_km = int(float(f"{np.quantile(paths_km[beyond], 0.95):.2g}"))
    return {"range_too_short": Message(template, {"percent": round(100 * beyond.mean()), "distance_km": farthest_km})}
