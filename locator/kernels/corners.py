"""Fewer corners in the rings of neighbouring bands, with no gap opened and no line crossed.

A corner goes if the triangle that it makes with its neighbours is small and holds no other corner (Visvalingam's rule).
GEOS's `coverage_simplify` does the same in several times as long.
"""

import numpy as np

from locator.earth import Floats
from locator.kernels.jit import entry, inline
from locator.kernels.model import Indices

# Columns of a corner's links: its neighbours in its ring; the same corner in the next band's ring; the next corner in
# its square of the map; and its ring.
BEFORE, AFTER, TWIN, IN_SQUARE, RING = range(5)
NONE, GONE, PINNED = -1, -2, -3
# The slightest corners go first. These are shares of the largest triangle, one for each pass.
PASSES = (1 / 64, 1 / 16, 1 / 4, 1 / 2, 1.0, 1.0)
FEWEST_CORNERS = 4


def simplified(points: Floats, rings: Indices, side: float) -> tuple[Floats, Indices]:
    """Closed rings, given by their offsets in `points`, without the corners that enclose less than `side` squared.

    A line that only one ring has is the edge of the map, and keeps its shape.
    """
    sizes = np.diff(rings) - 1
    corners, ends = np.delete(points, rings[1:] - 1, axis=0), np.cumsum(sizes)
    links = np.full((len(corners), 5), NONE)
    links[:, BEFORE], links[:, AFTER] = np.arange(-1, len(corners) - 1), np.arange(1, len(corners) + 1)
    links[ends - sizes, BEFORE], links[ends - 1, AFTER] = ends - 1, ends - sizes
    links[:, RING] = np.repeat(np.arange(len(sizes)), sizes)
    x, y = ((axis - axis.min()) / (2 * side) for axis in corners.T)
    _drop_corners(x, y, links, sizes, np.full((int(y.max()) + 1, int(x.max()) + 1), NONE), 1 / 4)
    corners, ends = corners[links[:, TWIN] != GONE], np.cumsum(sizes)
    return np.insert(corners, ends, corners[ends - sizes], axis=0), np.concatenate([[0], np.cumsum(sizes + 1)])


def warm_up() -> None:
    simplified(np.array([[0.0, 0], [1, 0], [0, 1], [0, 0]]), np.array([0, 4]), 1)


@inline
def _turn(x: Floats, y: Floats, a: int, b: int, c: int) -> float:
    """Twice the triangle's area; negative if it runs clockwise."""
    return float((x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]))


@inline
def _same(x: Floats, y: Floats, a: int, b: int) -> bool:
    return bool(x[a] == x[b] and y[a] == y[b])


@inline
def _file(x: Floats, y: Floats, links: Indices, squares: Indices, corner: int) -> None:
    """List a corner in its square, unless its twin is there. One that three rings share is pinned."""
    row, column = int(y[corner]), int(x[corner])
    other = squares[row, column]
    while other != NONE and not _same(x, y, corner, other):
        other = links[other, IN_SQUARE]
    if other == NONE:
        links[corner, IN_SQUARE], squares[row, column] = squares[row, column], corner
        return
    runs_back = _same(x, y, links[corner, BEFORE], links[other, AFTER])
    runs_back &= _same(x, y, links[corner, AFTER], links[other, BEFORE])
    links[other, TWIN] = corner if runs_back and links[other, TWIN] == NONE else PINNED
    links[corner, TWIN] = PINNED


@inline
def _is_empty(x: Floats, y: Floats, links: Indices, squares: Indices, a: int, b: int, c: int) -> bool:
    """Whether no other corner lies in or on a triangle that runs anticlockwise."""
    west, east, south, north = (
        min(x[a], x[b], x[c]),
        max(x[a], x[b], x[c]),
        min(y[a], y[b], y[c]),
        max(y[a], y[b], y[c]),
    )
    for row in range(int(south), int(north) + 1):
        for column in range(int(west), int(east) + 1):
            at = squares[row, column]
            while at != NONE:
                if links[at, TWIN] != GONE and west <= x[at] <= east and south <= y[at] <= north:
                    inside = min(_turn(x, y, a, b, at), _turn(x, y, b, c, at), _turn(x, y, c, a, at)) >= -1e-9
                    if inside and not (_same(x, y, at, a) or _same(x, y, at, b) or _same(x, y, at, c)):
                        return False
                at = links[at, IN_SQUARE]
    return True


@inline
def _unlink(links: Indices, sizes: Indices, corner: int) -> None:
    before, after = links[corner, BEFORE], links[corner, AFTER]
    links[before, AFTER], links[after, BEFORE], links[corner, TWIN] = after, before, GONE
    sizes[links[corner, RING]] -= 1


@entry
def _drop_corners(x: Floats, y: Floats, links: Indices, sizes: Indices, squares: Indices, most_area: float) -> None:
    """The coordinates count squares, and `squares` takes the first corner in each."""
    for corner in range(len(x)):
        _file(x, y, links, squares, corner)
    for share in PASSES:
        spared = NONE
        for corner in range(len(x)):
            before, after, twin = links[corner, BEFORE], links[corner, AFTER], links[corner, TWIN]
            if twin < NONE or corner == spared:
                continue
            turn = _turn(x, y, before, corner, after)
            if abs(turn) > (0.0 if twin == NONE else 2 * share * most_area):
                continue
            if min(sizes[links[corner, RING]], sizes[links[max(corner, twin), RING]]) <= FEWEST_CORNERS:
                continue
            first, last = (before, after) if turn > 0 else (after, before)
            if _is_empty(x, y, links, squares, first, corner, last):
                _unlink(links, sizes, corner)
                if twin != NONE:
                    _unlink(links, sizes, twin)
                spared = after
