"""Location errors of time-of-arrival lightning networks. The names here, `presets` and `shapes` are the public API.

>>> network = Network([Station("A", 39.0, 116.0), ...])
>>> error_map = evaluate(network, Grid.around(network), Settings(trials=1000))
>>> error_map.coverage(threshold_km=1).equivalent_radius_km
"""

from locator.inputs.catalogue import Catalogue
from locator.inputs.grid import Grid
from locator.inputs.key_places import KeyPlace
from locator.inputs.missed_strokes import MissedStrokes
from locator.inputs.network import Network, Station
from locator.inputs.region import District, Region
from locator.inputs.scenario import Scenario
from locator.inputs.settings import Detection, Settings, Vhf
from locator.inputs.terrain import Terrain
from locator.messages import InputError, Message
from locator.results.coverage import Coverage
from locator.results.error_map import ErrorMap
from locator.results.evaluation import evaluate
from locator.results.sections import Section, vertical_section

# Recorded with every result. It changes whenever the same request would give other figures.
ENGINE_VERSION = "2"

__all__ = [
    "ENGINE_VERSION",
    "Catalogue",
    "Coverage",
    "Detection",
    "District",
    "ErrorMap",
    "Grid",
    "InputError",
    "KeyPlace",
    "Message",
    "MissedStrokes",
    "Network",
    "Region",
    "Scenario",
    "Section",
    "Settings",
    "Station",
    "Terrain",
    "Vhf",
    "evaluate",
    "vertical_section",
]
