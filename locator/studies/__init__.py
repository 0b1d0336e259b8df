"""Questions about a network that take many evaluations to answer. The names here are the public API.

>>> result = optimise(OptimiseStudy(stations=existing, add=3, candidates=weather_stations, region=province))
>>> [(site.station.name, site.gain_km2) for site in result.sites]
"""

from locator.studies.baseline import BaselineResult, BaselineStudy, sweep_baselines
from locator.studies.optimiser import OptimiseResult, optimise
from locator.studies.outage import OutageResult, OutageStudy, critical_stations, rank_outages
from locator.studies.siting import OptimiseStudy

__all__ = [
    "BaselineResult",
    "BaselineStudy",
    "OptimiseResult",
    "OptimiseStudy",
    "OutageResult",
    "OutageStudy",
    "critical_stations",
    "optimise",
    "rank_outages",
    "sweep_baselines",
]
