"""What optimise and outage studies share: their measure, and the stations that matter most."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from errormaps.formats.wording import coverage
from errormaps.formats.wording.assumptions import basis_parts
from errormaps.formats.wording.descriptions import listed, with_figure
from errormaps.formats.wording.parts import Cell, FigureTable, Part, sentences, tone_of
from errormaps.studies.studied import Studied

Json = Mapping[str, Any]
MOST_EQUALS = 6


@dataclass(frozen=True)
class Objective:
    """A study's figures at its one threshold. A `covering` is any part of its result that has a `coverage`."""

    studied: Studied

    @property
    def threshold_km(self) -> float:
        return float(self.studied.result["threshold_km"])

    def row(self, covering: Json) -> Json:
        row = coverage.at_threshold(covering["coverage"], self.threshold_km)
        return coverage.measured(row, self.studied.region_km2) | {"region_name": self.region_name}

    @cached_property
    def region_name(self) -> str | None:
        return self.studied.scenario.settings.region_name

    @cached_property
    def measures(self) -> list[coverage.Measure]:
        """The one that the study ranks by comes first. It counts no ground outside its region, and no radii."""
        found = coverage.measures_of([self.row(self.studied.result)], whole_map=False)
        kept = [one for one in found if one.field != "equivalent_radius_km"]
        by_strokes = self.studied.request.get("objective") == "strokes"
        return sorted(kept, key=lambda one: not (by_strokes and one.field == "stroke_fraction"))

    @property
    def phrase(self) -> str:
        return self.measures[0].phrase(self.threshold_km, self.studied.scenario.settings)

    def text(self, covering: Json) -> str:
        return self.measures[0].text(self.row(covering))

    def value(self, covering: Json) -> float:
        return round(float(self.row(covering)[self.measures[0].field] or 0), 9)

    def change(self, before: Json, after: Json) -> str:
        return self.measures[0].change(self.row(before), self.row(after)).strip("()")

    def changed(self, before: Json, after: Json) -> str:
        """The later figure, with its change in brackets."""
        return with_figure(self.text(after), self.change(before, after))

    @property
    def title(self) -> str:
        return coverage.title_of(self.threshold_km, self.studied.scenario.settings)

    @property
    def header(self) -> list[str]:
        return [measure.label for measure in self.measures]

    def cells(self, before: Json | None, after: Json) -> list[Cell]:
        """Each measure with its change, under `header`."""
        if before is None:
            return [Cell(one.text(self.row(after))) for one in self.measures]
        first, second, tone = self.row(before), self.row(after), tone_of(self.value(after) - self.value(before))
        return [Cell(one.text(second), note=one.change(first, second), tone=tone) for one in self.measures]

    def basis(self, coverings: Sequence[Json]) -> list[Part]:
        """What stands under the conclusion."""
        notes = coverage.measure_notes(self.measures, [self.row(covering) for covering in coverings])
        return [*basis_parts(self.studied.scenario), *sentences(notes, "note")]

    def ranked(self, outages: Sequence[Json]) -> list[Json]:
        """The largest loss in the leading measure first."""
        return sorted(outages, key=self.value)

    def worst(self, ranked: Sequence[Json]) -> tuple[str, int]:
        """The name of the station whose loss is largest, or those of several whose losses are equal, and how many."""
        names = [one["station"]["name"] for one in ranked if self.value(one) == self.value(ranked[0])]
        shown = names[:MOST_EQUALS] + ["…"] * (len(names) > MOST_EQUALS)
        return names[0] if len(names) == 1 else _("any one of %(names)s") % {"names": listed(shown)}, len(names)

    def outage_table(self, title: str, intact: Json, outages: Sequence[Json], key: str = "") -> FigureTable:
        """A row's heading has the station's index as its value."""
        rows = [
            [Cell(f"{rank}. {one['station']['name']}", one.get("index")), *self.cells(intact, one)]
            for rank, one in enumerate(outages, 1)
        ]
        header = [_("Station down"), *self.header]
        return FigureTable(title, header, [[Cell(_("None")), *self.cells(None, intact)], *rows], key)


def outage_notes(outages: Sequence[Json]) -> list[Part]:
    notes = []
    if not all(outage["can_locate"] for outage in outages):
        notes.append(_("Where nothing is left, the other stations are too few to locate, or lie in one line."))
    if any(outage["lost_km2"] < -1e-6 for outage in outages):
        notes.append(_("A loss can turn out a gain: a station that misleads the method is better left out."))
    return sentences(notes, "note")
