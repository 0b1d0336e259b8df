"""Station lists and regions, from the files that planners have.

A format's reader turns the file into a table of text or a list of polygons (detection.py). Every table then takes
the same path to stations (stations.py), and every list of polygons the same path to a region (regions.py).
"""

from typing import TYPE_CHECKING, Any

from .errors import ReadError
from .options import ReadOptions
from .results import Imported, Problem

if TYPE_CHECKING:
    from .entry import read_file

__all__ = ["Imported", "Problem", "ReadError", "ReadOptions", "read_file"]


def __getattr__(name: str) -> Any:
    # The command line needs the options to print its help, and should not wait for SciPy and numba to load.
    if name == "read_file":
        from .entry import read_file

        return read_file
    raise AttributeError(name)
