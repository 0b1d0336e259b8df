"""Questions about a network that take many evaluations to answer. The names here are the public API.

>>> result = optimise(OptimiseStudy(stations=existing, candidates=sites, region=province, budget=300))
>>> [(action.kind, action.name, action.cost, action.gain_km2) for action in result.actions]
"""

from locator.studies.baseline import BaselineResult, BaselineStudy, sweep_baselines
from locator.studies.optimiser import optimise
from locator.studies.outage import OutageResult, OutageStudy, critical_stations, rank_outages
from locator.studies.purchases.request import ActionRule, CandidateSite, SensorModel
from locator.studies.purchases.results import OptimiseResult
from locator.studies.siting import OptimiseStudy
from locator.studies.targets import Target
from locator.studies.variations import sensitivity

__all__ = [
    "ActionRule",
    "BaselineResult",
    "BaselineStudy",
    "CandidateSite",
    "OptimiseResult",
    "OptimiseStudy",
    "OutageResult",
    "OutageStudy",
    "SensorModel",
    "Target",
    "critical_stations",
    "optimise",
    "rank_outages",
    "sensitivity",
    "sweep_baselines",
]
