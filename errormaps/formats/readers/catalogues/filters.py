"""Keeping the strokes of some days, or of one kind, and counting the rest."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from ..cells.times import Days
from ..diagnostics import MAX_PROBLEMS_OF_A_KIND, Diagnostics, ReadError
from .options import StrokeFilter
from .stroke_columns import CLOUD, UNMARKED


class Strokes(NamedTuple):
    points: NDArray[np.int32]
    days: Days
    kinds: NDArray[np.int8]
    rows: NDArray[np.int32]

    @classmethod
    def joined(cls, parts: Sequence["Strokes"]) -> "Strokes":
        return parts[0] if len(parts) == 1 else cls(*map(np.concatenate, zip(*parts, strict=True)))

    def where(self, kept: NDArray[np.bool_]) -> "Strokes":
        return self if kept.all() else Strokes(self.points[kept], self.days[kept], self.kinds[kept], self.rows[kept])


def filtered(strokes: Strokes, wanted: StrokeFilter, counts: Counter[str], diagnostics: Diagnostics) -> Strokes:
    if wanted.by_date:
        strokes = _by_date(strokes, wanted, counts, diagnostics)
    if wanted.cloud_pulses != "keep":
        if unmarked := np.count_nonzero(strokes.kinds == UNMARKED):
            message = _(
                "%(count)s rows do not say whether they are cloud pulses, and were taken as ground strokes. "
                "To mark them, use a column “cloud” of 1 and 0, or “type” of IC and CG."
            )
            diagnostics.warn(None, "kind_unmarked", message % {"count": f"{unmarked:,}"})
        kept = (strokes.kinds == CLOUD) == (wanted.cloud_pulses == "only")
        if not kept.any():
            only, drop = _("No row is marked as a cloud pulse."), _("Every row is a cloud pulse, so none is left.")
            raise ReadError("cloud_pulses", "empty", only if wanted.cloud_pulses == "only" else drop)
        counts["other_kind"], strokes = int(np.count_nonzero(~kept)), strokes.where(kept)
    counts["cloud_pulses"] = int(np.count_nonzero(strokes.kinds == CLOUD))
    return strokes


def _by_date(strokes: Strokes, wanted: StrokeFilter, counts: Counter[str], diagnostics: Diagnostics) -> Strokes:
    undated = strokes.rows[strokes.days == 0]
    message = _("the date cannot be read, so the filter cannot be applied to it. Write it as 2024-06-01.")
    for row in undated[:MAX_PROBLEMS_OF_A_KIND].tolist():
        diagnostics.error(row, "bad_date", message)
    kept = (strokes.days >= (wanted.start or date.min).toordinal()) & (
        strokes.days <= (wanted.end or date.max).toordinal()
    )
    if not kept.any():
        first, last = period_of(strokes.days) or ("?", "?")
        message = _("No stroke lies within these dates. The file runs from %(first)s to %(last)s.")
        raise ReadError("start" if wanted.start else "end", "empty", message % {"first": first, "last": last})
    counts["bad_rows"] += len(undated)
    counts["outside_dates"] = int(np.count_nonzero(~kept)) - len(undated)
    return strokes.where(kept)


def period_of(days: Days) -> tuple[str, str] | None:
    known = days[days > 0]
    return (str(date.fromordinal(known.min())), str(date.fromordinal(known.max()))) if len(known) else None
