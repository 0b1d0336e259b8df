"""Location errors of time-of-arrival lightning networks. The names here, `presets` and `shapes` are the public API.

>>> network = Network([Station("A", 39.0, 116.0), ...])
>>> error_map = evaluate(network, Grid.around(network), Settings(trials=1000))
>>> error_map.coverage(threshold_km=1).equivalent_radius_km
"""

from locator.error_map import Coverage, ErrorMap
from locator.evaluation import evaluate
from locator.grid import Grid
from locator.messages import InputError, Message
from locator.network import Network, Station
from locator.region import Region
from locator.scenario import Scenario
from locator.settings import Detection, Settings

# Recorded with every result. It changes whenever the same request would give other figures.
ENGINE_VERSION = "1"

__all__ = [
    "ENGINE_VERSION",
    "Coverage",
    "Detection",
    "ErrorMap",
    "Grid",
    "InputError",
    "Message",
    "Network",
    "Region",
    "Scenario",
    "Settings",
    "Station",
    "evaluate",
]
