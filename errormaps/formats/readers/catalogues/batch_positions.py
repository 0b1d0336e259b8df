"""The positions of a batch of rows: plain numbers all at once, and any other row as a station's would be read."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyproj
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from ..cells.text import parse_numbers
from ..columns.skipped_rows import skip_notes
from ..coordinates.datums import Points
from ..coordinates.layout import Layout
from ..coordinates.positions import Fault, Position, read_positions, zero_is_no_position
from ..diagnostics import Diagnostics, ReadError, excerpt
from ..options import ReadOptions
from ..tables import Row, Table, is_total, usual_width
from .batches import Batch

# A row of unusual width is believed if it lies this near the others.
NEAR_DEG = 2


class BatchPositions:
    """Settles order and notation from the first rows, and holds all later ones to them."""

    def __init__(self, layout: Layout, crs: pyproj.CRS | None, options: ReadOptions, diagnostics: Diagnostics) -> None:
        self.layout, self.crs, self.diagnostics = layout, crs, diagnostics
        self.width = usual_width(layout.rows)
        self.last_column = max(column for column in layout.used if column is not None)
        self.has_comments = not all(row.cells[0].startswith("#") for row in layout.rows)
        # Programs write catalogues, so 32.19 is no 32°19′ just because one storm stayed under .60.
        self.table = Table([], decimal=True)
        positions = read_positions(layout, crs, options, self.table, diagnostics)
        notation = diagnostics.reading.coordinate_format
        self.options = replace(
            options,
            column_order=diagnostics.reading.column_order,
            coordinate_format="decimal" if notation == "sexagesimal" else notation,
        )
        self.lat, self.lon = layout.sources[:: 1 if self.options.column_order == "lat_lon" else -1]
        self.is_plain = crs is None and self.width > self.last_column and self._agrees_with(positions)
        self.notes = 0
        # The corners of the box that holds the rows of the usual width so far.
        self.low, self.high = np.full(2, math.inf), np.full(2, -math.inf)

    def _agrees_with(self, positions: Sequence[Position | Fault]) -> bool:
        """Whether the numbers as they stand are the positions: not packed, scaled, or signed by another cell."""
        if any(len(one.columns) > 1 or one.hemisphere_column is not None for one in (self.lat, self.lon)):
            return False
        placed = [(row, at) for row, at in zip(self.layout.rows, positions, strict=True) if isinstance(at, Position)]
        quick = self._numbers(Batch.of([row for row, _at in placed]))
        exact = np.array([(at.lon, at.lat) for _row, at in placed]).reshape(-1, 2)
        read = ~np.isnan(quick).any(axis=1)
        return bool(read.sum() > len(placed) / 2 and np.allclose(quick[read], exact[read], rtol=0, atol=1e-8))

    def read(self, batch: Batch) -> Points:
        """Longitude and latitude, NaN for a row that has none. Such a row is listed, unless it is a note."""
        points = np.full((len(batch), 2), np.nan)
        even = batch.widths == self.width
        if self.is_plain and len(points):
            points = self._numbers(batch)
            lons, lats = points.T
            points[~(even & (np.abs(lons) <= 180) & (np.abs(lats) <= 90) & ((lons != 0) | (lats != 0)))] = np.nan
            if self.has_comments and "#" in "".join(batch.column(0)):
                points[[cell.startswith("#") for cell in batch.column(0)]] = np.nan
            if is_total(batch.row(-1)):
                points[-1] = np.nan
        uneven = self._read_one_by_one(batch, np.flatnonzero(np.isnan(points[:, 0])).tolist(), even, points)
        self.low = np.fmin(self.low, np.fmin.reduce(points, initial=math.inf))
        self.high = np.fmax(self.high, np.fmax.reduce(points, initial=-math.inf))
        for index, row, position in uneven:
            if isinstance(position, Position) and self._is_whole(row) and self._is_near(position):
                points[index] = position.lon, position.lat
            else:
                message = _("“%(row)s” does not have the columns of the other rows, so its position is in doubt.")
                self.diagnostics.error(row.number, "uneven_row", message % {"row": excerpt(" ".join(row.cells), 60)})
        return points

    def _is_near(self, position: Position) -> bool:
        (west, south), (east, north) = self.low.tolist(), self.high.tolist()
        beyond_deg: float = max(west - position.lon, position.lon - east, south - position.lat, position.lat - north)
        return beyond_deg <= NEAR_DEG

    def _numbers(self, batch: Batch) -> Points:
        lons, lats = (parse_numbers(batch.column(one.columns[0])) for one in (self.lon, self.lat))
        return np.column_stack([np.where((lons > 180) & (lons <= 360), lons - 360, lons), lats])

    def _read_one_by_one(
        self, batch: Batch, indices: list[int], even: NDArray[np.bool_], points: Points
    ) -> list[tuple[int, Row, Position | Fault]]:
        """Fill in `points` for these rows, but give back those of unusual width."""
        filled = [(index, row) for index in indices if any((row := batch.row(index)).cells)]
        rows = self._without_notes([row for _index, row in filled])
        self.notes += len(filled) - len(rows)
        if not rows:
            return []
        index_of, layout = {id(row): index for index, row in filled}, replace(self.layout, rows=rows)
        positions = read_positions(layout, self.crs, self.options, self.table, Diagnostics())
        uneven = []
        for row, position in zip(rows, positions, strict=True):
            index = index_of[id(row)]
            if not even[index]:
                uneven.append((index, row, position))
            elif isinstance(position, Fault):
                self.diagnostics.error(row.number, *position)
            elif position == (0, 0):
                self.diagnostics.error(row.number, *zero_is_no_position())
            else:
                points[index] = position.lon, position.lat
        return uneven

    def _without_notes(self, rows: list[Row]) -> list[Row]:
        layout, aside = replace(self.layout, rows=rows), Diagnostics()
        if self.has_comments:
            layout.rows = [row for row in rows if not row.cells[0].startswith("#")]
        skip_notes(layout, aside)
        for problem in aside.problems():
            if problem.code == "second_table":
                message = _("Row %(row)d begins a table with other columns. Put each table in a file of its own.")
                raise ReadError("file", "second_table", message % {"row": problem.row})
        return layout.rows

    def _is_whole(self, row: Row) -> bool:
        """Neither cut short in a coordinate, nor torn apart at decimal commas."""
        ends_early = len(row.cells) == self.last_column + 1 < self.width and not self._ends_in_blanks()
        return not ends_early and not any(one.text(row).lstrip("+-").isdigit() for one in (self.lat, self.lon))

    def _ends_in_blanks(self) -> bool:
        return any(
            not any(row.cells[self.last_column + 1 :]) for row in self.layout.rows[:20] if len(row.cells) == self.width
        )
