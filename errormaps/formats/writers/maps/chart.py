"""A line chart, in the manner of the maps."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
import shapely
from matplotlib.ticker import MaxNLocator
from PIL import Image

from errormaps.formats.wording.figures import exact
from errormaps.formats.writers.fonts import width_pt
from errormaps.formats.writers.maps.canvas import MUTED, Box, open_canvas
from locator.earth import Floats

# Each line has its own mark too, for grey print.
COLOURS, MARKERS = ("#1c4f8f", "#c2571a", "#00714f", "#8a1c5c", "#525c6b"), "os^Dvp"
SIZE_PT = 8


def draw_chart(
    lines: Mapping[str, Sequence[tuple[float, float]]],
    x_label: str,
    y_label: str,
    width: float,
    dpi: int,
    frame_pt: float,
) -> Image.Image:
    """Both axes start at zero."""
    most = np.max([point for line in lines.values() for point in line], axis=0)
    xs, ys = (MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, end or 1) for end in most)
    frame = Box(40, 22, width - 16, 22 + frame_pt)

    def placed(points: Sequence[tuple[float, float]]) -> Floats:
        return np.asarray(
            np.divide(points, (xs[-1], ys[-1])) * (frame.width, -frame.height) + (frame.left, frame.bottom)
        )

    with open_canvas(width, dpi) as canvas:
        canvas.text(2, 8, y_label, SIZE_PT)
        for value in ys:
            ends = placed([(0, value), (xs[-1], value)])
            canvas.stroke(shapely.LineString(ends), MUTED, 0.4, alpha=0.35 if value else 1)
            canvas.text(frame.left - 5, ends[0, 1], exact(value), SIZE_PT, MUTED, align="right")
        for value in xs:
            canvas.text(placed([(value, 0)])[0, 0], frame.bottom + 9, exact(value), SIZE_PT, MUTED, align="center")
        canvas.text(frame.left + frame.width / 2, frame.bottom + 23, x_label, SIZE_PT, align="center")
        x, y = frame.left, frame.bottom + 40
        for (label, line), colour, marker in zip(lines.items(), cycle(COLOURS), cycle(MARKERS), strict=False):
            if len(line) > 1:
                canvas.stroke(shapely.LineString(placed(line)), colour, 1.4)
            if x + width_pt(label, SIZE_PT) + 12 > frame.right:
                x, y = frame.left, y + 13
            canvas.marks(np.vstack([placed(line), (x + 3, y)]), marker, 5.5, colour)
            canvas.text(x + 11, y, label, SIZE_PT)
            x += width_pt(label, SIZE_PT) + 28
        return canvas.picture(y + 12)
