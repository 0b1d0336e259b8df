"""Layers that are worked out from the stored ones and the scenario, whenever they are asked for."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from locator.inputs.layers import DERIVED_LAYERS, LAYERS
from locator.inputs.scenario import Scenario
from locator.inputs.settings import Settings
from locator.kernels.model import Singles
from locator.results.coverage import counts_efficiency, shortfall

# It gives values for a run of cells, numbered row by row from the south-west, from those cells' stored layers.
Derivation = Callable[[Scenario, Mapping[str, Singles], slice], ArrayLike]


def _shortfall(scenario: Scenario, layers: Mapping[str, Singles], cells: slice) -> ArrayLike:
    return shortfall(layers, scenario.settings, scenario.settings.thresholds_km[0])


DERIVATIONS: dict[str, Derivation] = {"shortfall": _shortfall}


def derived_layers_of(scenario: Scenario) -> list[str]:
    """Those whose `needs`, a part of the scenario or of its settings, is there."""
    return [
        name
        for name, layer in DERIVED_LAYERS.items()
        if not layer.needs or getattr(scenario, layer.needs, None) or getattr(scenario.settings, layer.needs, None)
    ]


def derive(name: str, scenario: Scenario, layers: Mapping[str, Singles], cells: slice) -> Singles:
    """In the shape of the given layers. A layer that the scenario cannot have is NaN."""
    shape = next(iter(layers.values())).shape
    if name not in derived_layers_of(scenario):
        return np.full(shape, np.nan, np.float32)
    return np.asarray(DERIVATIONS[name](scenario, layers, cells), np.float32).reshape(shape)


def with_derived(scenario: Scenario, stored: Singles, first_cell: int) -> dict[str, Singles]:
    """Every layer of a run of cells, from its (layers, cells) array."""
    layers, cells = dict(zip(LAYERS, stored, strict=True)), slice(first_cell, first_cell + stored.shape[1])
    return layers | {name: derive(name, scenario, layers, cells) for name in derived_layers_of(scenario)}


def opening_layer(settings: Settings) -> str:
    """The map that says what the headline says."""
    return "shortfall" if counts_efficiency(settings) else settings.error_layer
