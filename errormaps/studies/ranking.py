"""What the reports of optimise and outage studies share: their measure, and the stations that matter most."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from errormaps.formats.wording import coverage
from errormaps.formats.wording.descriptions import listed
from errormaps.formats.writers.reports import sections
from errormaps.formats.writers.reports.content import Block, Table, paragraphs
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
        return coverage.measured(
            coverage.at_threshold(covering["coverage"], self.threshold_km), self.studied.region_km2
        )

    @property
    def measures(self) -> list[coverage.Measure]:
        """The one that the study ranks by comes first. It counts no ground outside its region, and no radii."""
        found = coverage.measures_of([self.row(self.studied.result)], whole_map=False)
        kept = [one for one in found if one.field != "equivalent_radius_km"]
        by_strokes = self.studied.request.get("objective") == "strokes"
        return sorted(kept, key=lambda one: not (by_strokes and one.field == "stroke_fraction"))

    @property
    def phrase(self) -> str:
        return self.measures[0].phrase(self.threshold_km)

    def text(self, covering: Json) -> str:
        return self.measures[0].text(self.row(covering))

    def value(self, covering: Json) -> float:
        return round(float(self.row(covering)[self.measures[0].field] or 0), 9)

    def change(self, before: Json, after: Json) -> str:
        return self.measures[0].change(self.row(before), self.row(after)).strip("()")

    def changed(self, before: Json, after: Json) -> str:
        """The later figure, with its change in brackets."""
        return sections.with_figure(self.text(after), self.change(before, after))

    def header(self, change: str) -> list[str]:
        return [text for measure in self.measures for text in (measure.label, change)]

    def cells(self, before: Json | None, after: Json) -> list[str]:
        """Each measure and its change, under `header`."""
        first, second = before and self.row(before), self.row(after)
        return [
            text for one in self.measures for text in (one.text(second), one.change(first, second) if first else "")
        ]

    def notes(self, coverings: Sequence[Json]) -> list[Block]:
        notes = coverage.measure_notes(self.measures, [self.row(covering) for covering in coverings])
        return paragraphs([*notes, *coverage.counting_notes(self.studied.scenario)], "note")

    def ranked(self, outages: Sequence[Json]) -> list[Json]:
        """The largest loss in the leading measure first."""
        return sorted(outages, key=self.value)

    def worst(self, ranked: Sequence[Json]) -> tuple[str, int]:
        """The name of the station whose loss is largest, or those of several whose losses are equal, and how many."""
        names = [one["station"]["name"] for one in ranked if self.value(one) == self.value(ranked[0])]
        shown = names[:MOST_EQUALS] + ["…"] * (len(names) > MOST_EQUALS)
        return names[0] if len(names) == 1 else _("any one of %(names)s") % {"names": listed(shown)}, len(names)

    def outage_table(self, intact: Json, outages: Sequence[Json]) -> Table:
        rows = [
            [_("Station down"), *self.header(_("Change"))],
            [_("None"), *self.cells(None, intact)],
            *([f"{rank}. {one['station']['name']}", *self.cells(intact, one)] for rank, one in enumerate(outages, 1)),
        ]
        return sections.figure_table(rows, 1.3)


def outage_notes(outages: Sequence[Json]) -> list[Block]:
    notes = []
    if not all(outage["can_locate"] for outage in outages):
        notes.append(_("Where nothing is left, the other stations are too few to locate, or lie in one line."))
    if any(outage["lost_km2"] < -1e-6 for outage in outages):
        notes.append(_("A loss can turn out a gain: a station that misleads the method is better left out."))
    return paragraphs(notes, "note")
