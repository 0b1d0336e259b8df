"""Station lists, regions and recordings, from the files that planners have.

The modules here are the entry points, and what all stages share. The stages are folders: unpack/ gives bytes and
text, parsers/ a table or polygons, columns/ the meaning of each column, and coordinates/ positions in WGS-84.
cells/ reads single values and headings for all of them.
"""

from typing import TYPE_CHECKING, Any

from .diagnostics import Imported, Problem, ReadError
from .options import ReadOptions

if TYPE_CHECKING:
    from .imports import read_file

__all__ = ["Imported", "Problem", "ReadError", "ReadOptions", "read_file"]


def __getattr__(name: str) -> Any:
    # The command line needs the options to print its help, and should not wait for SciPy and numba to load.
    if name == "read_file":
        from .imports import read_file

        return read_file
    raise AttributeError(name)
