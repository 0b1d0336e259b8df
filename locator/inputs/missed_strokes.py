"""Allowing for the strokes that a catalogue's own network missed."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import scipy

from locator.earth import Floats
from locator.inputs.grid import Grid
from locator.inputs.parameters import Parameter
from locator.messages import InputError, gettext_noop

MAX_WEIGHT = Parameter("", 5.0, 1, 100)
MOST_CELLS = 10_000


@dataclass(frozen=True)
class MissedStrokes:
    """The modelled detection efficiency of the network that recorded a catalogue, row by row from the south-west.

    A recorded stroke then stands for 1 ÷ the efficiency at its place, but for no more than `max_weight` strokes.
    `catalogue` is that catalogue's id, where it has one. With any other, nothing is allowed for.
    """

    grid: Grid
    efficiencies: Sequence[float] = field(repr=False)
    max_weight: float = 5.0
    catalogue: str | None = None

    def __post_init__(self) -> None:
        MAX_WEIGHT.check("missed_strokes.max_weight", self.max_weight)
        object.__setattr__(self, "efficiencies", tuple(self.efficiencies))
        if not len(self.efficiencies) == self.grid.size <= MOST_CELLS or not all(
            0 <= one <= 1 for one in self.efficiencies
        ):
            message = gettext_noop("Give an efficiency from 0 to 1 for each cell of a grid of up to %(limit)s cells.")
            raise InputError("missed_strokes.efficiencies", "invalid", message, limit=f"{MOST_CELLS:,}")

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> "MissedStrokes":
        try:
            grid = Grid(**fields["grid"])
        except InputError as error:
            raise error.within("missed_strokes") from None
        return cls(**{**fields, "grid": grid})

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "grid": asdict(self.grid), "efficiencies": list(self.efficiencies)}

    def weights(self, lats: Floats, lons: Floats) -> Floats:
        """Beyond its grid, the efficiency is that at the nearest edge."""
        grid, middle = self.grid, float(self.grid.lons.mean())
        places = np.array([lats - grid.south, middle + (lons - middle + 180) % 360 - 180 - grid.west]) / grid.step_deg
        efficiencies = scipy.ndimage.map_coordinates(
            np.reshape(self.efficiencies, grid.shape).astype(float), places, order=1, mode="nearest"
        )
        return np.asarray(1 / np.maximum(efficiencies, 1 / self.max_weight))
