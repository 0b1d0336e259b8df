"""A sheet to draw on, measured in points from its top left corner. The only module that draws with matplotlib."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple

import matplotlib.style
import numpy as np
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, fontManager
from matplotlib.image import BboxImage
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox
from PIL import Image

from errormaps.formats.writers.fonts import FONTS, drawable
from locator.earth import Floats
from locator.inputs.polygons import parts_of

INK, MUTED = "#111c2e", "#525c6b"

# Under names of their own, so that no font of the system can stand in for them.
fontManager.ttflist.extend(FontEntry(fname=str(path), name=name, size="scalable") for name, path in FONTS.items())
# Matplotlib's settings and caches belong to the whole process.
_drawing = threading.Lock()


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def middle(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def meets(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )

    def holds(self, other: "Box") -> bool:
        return (
            self.left <= other.left
            and other.right <= self.right
            and self.top <= other.top
            and other.bottom <= self.bottom
        )


class Canvas:
    """Whatever is drawn later lies on top. No shape shows outside `clip` while that is set, nor outside a `stencil`."""

    def __init__(self, width_pt: float, dpi: int) -> None:
        self.width_pt = width_pt
        self.clip: Box | None = None
        self._stencil: Path | None = None
        self._figure = Figure(dpi=dpi, facecolor="white")
        # Its origin is moved to the top once the height is known.
        self._to_pixels = Affine2D().scale(dpi / 72, -dpi / 72)

    @contextmanager
    def stencil(self, geometry: Any | None) -> Iterator[None]:
        rings = [] if geometry is None else _rings(geometry)
        self._stencil = _path(rings) if len(rings) else None
        yield
        self._stencil = None

    def overlay(self, rgba: Floats, box: Box) -> None:
        """Rows run from the top."""
        image = BboxImage(self._in_pixels(box), interpolation="bilinear", origin="upper")
        image.set_data(rgba)
        self._add(image)

    def fill(self, geometry: Any, colour: str, *, hatch: str | None = None, ink: str | None = None) -> None:
        """A hairline of the same colour closes the seams between neighbours."""
        rings = _rings(geometry)
        if len(rings):
            style = {"facecolor": colour, "edgecolor": ink or colour, "linewidth": 0 if hatch else 0.25}
            self._add(PathPatch(_path(rings), hatch=hatch, joinstyle="round", **style))

    def stroke(self, geometry: Any, colour: str, width_pt: float, *, alpha: float = 1, dashed: bool = False) -> None:
        lines = parts_of(geometry, 1)
        if len(lines):
            style = {"edgecolor": colour, "linewidth": width_pt, "alpha": alpha, "linestyle": "--" if dashed else "-"}
            self._add(PathPatch(_path(lines), fill=False, joinstyle="round", **style))

    def marks(self, points: Floats, marker: str, size_pt: float, colour: str, edge: str = "white") -> None:
        xs, ys = np.reshape(points, (-1, 2)).T
        self._add(Line2D(xs, ys, linestyle="", marker=marker, ms=size_pt, mfc=colour, mec=edge, mew=size_pt / 10))

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size_pt: float,
        colour: str = INK,
        *,
        align: Literal["left", "center", "right"] = "left",
        halo: bool = False,
    ) -> None:
        """`y` is the middle of the line."""
        label = Text(x, y + 0.36 * size_pt, drawable(text), color=colour, horizontalalignment=align, parse_math=False)
        label.set(fontfamily=list(FONTS), fontsize=size_pt)
        if halo:
            label.set_path_effects([withStroke(linewidth=size_pt / 4.5, foreground="white", alpha=0.85)])
        self._add(label)

    def picture(self, height_pt: float) -> Image.Image:
        self._figure.set_size_inches(self.width_pt / 72, height_pt / 72)
        self._to_pixels.translate(0, self._figure.bbox.height)
        surface = FigureCanvasAgg(self._figure)
        surface.draw()  # type: ignore[no-untyped-call]
        return Image.fromarray(np.asarray(surface.buffer_rgba())).convert("RGB")  # type: ignore[no-untyped-call]

    def _add(self, artist: Any) -> None:
        artist.set(zorder=0, **({} if isinstance(artist, BboxImage) else {"transform": self._to_pixels}))
        self._figure.add_artist(artist)
        if self.clip and not isinstance(artist, Text):
            artist.set_clip_box(self._in_pixels(self.clip))
        if self._stencil:
            artist.set_clip_path(self._stencil, self._to_pixels)

    def _in_pixels(self, box: Box) -> TransformedBbox:
        return TransformedBbox(Bbox.from_extents(box.left, box.bottom, box.right, box.top), self._to_pixels)


@contextmanager
def open_canvas(width_pt: float, dpi: int) -> Iterator[Canvas]:
    """One thread at a time, and untouched by the user's own matplotlibrc."""
    with _drawing, matplotlib.style.context(["default", {"hatch.linewidth": 0.5, "path.snap": False}]):
        yield Canvas(width_pt, dpi)


def _rings(geometry: Any) -> Any:
    return shapely.get_rings(shapely.orient_polygons(parts_of(geometry, 2)))


def _path(lines: Any) -> Path:
    points, line = shapely.get_coordinates(lines, return_index=True)
    return Path(points, np.where(np.diff(line, prepend=-1) != 0, Path.MOVETO, Path.LINETO))
