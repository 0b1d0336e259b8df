"""The one threshold by which a study ranks."""

from dataclasses import replace

from locator.inputs.parameters import PARAMETERS
from locator.inputs.settings import MAX_THRESHOLDS, Settings


def with_threshold(settings: Settings, threshold_km: float | None) -> tuple[Settings, float]:
    """The threshold, by default the settings' first, and settings that report on it."""
    if threshold_km is None:
        return settings, settings.thresholds_km[0]
    PARAMETERS["thresholds_km"].check("threshold_km", threshold_km)
    if threshold_km not in settings.thresholds_km:
        settings = replace(settings, thresholds_km=[threshold_km, *settings.thresholds_km][:MAX_THRESHOLDS])
    return settings, float(threshold_km)
