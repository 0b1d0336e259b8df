"""Two to four layouts side by side, for the page and the document."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from errormaps.formats.wording import coverage, figures
from errormaps.formats.wording.assumptions import basis_parts
from errormaps.formats.wording.descriptions import LETTERS, lettered, run_on, target_of, with_figure
from errormaps.formats.wording.districts import district_parts
from errormaps.formats.wording.evaluation import published
from errormaps.formats.wording.key_places import key_place_changes
from errormaps.formats.wording.parts import Cell, FigureTable, Headline, Part, sentences, tone_of
from locator import Scenario

Json = Mapping[str, Any]


@dataclass(frozen=True)
class Compared:
    """`results` and `table` are the API's. `districts` and `key_places` are each layout's, if all have the same."""

    scenarios: Sequence[Scenario]
    results: Sequence[Json]
    table: Sequence[Json]
    districts: Sequence[Sequence[Json]]
    key_places: Sequence[Sequence[Json]]

    @cached_property
    def rows(self) -> dict[float, list[Json]]:
        """Each layout's row by threshold. All are judged by the first layout's target, so that one leads."""
        regions_km2 = [(result["region"] or {}).get("area_km2") for result in self.results]
        ordered = sorted(self.table, key=lambda entry: entry["threshold_km"] != self.target_km)
        return {one["threshold_km"]: list(map(coverage.measured, one["rows"], regions_km2)) for one in ordered}

    @property
    def target_km(self) -> float:
        return self.scenarios[0].settings.thresholds_km[0]

    @cached_property
    def measures(self) -> list[coverage.Measure]:
        return coverage.measures_of(self.every_row, whole_map=any(map(coverage.shows_whole_map, self.scenarios)))

    @property
    def every_row(self) -> list[Json]:
        return [row for alike in self.rows.values() for row in alike]

    def conclusion(self) -> str:
        first, *others = self.rows[self.target_km]
        # A share is no measure for a layout that has no region.
        whole = any(row["region_fraction"] is None for row in (first, *others))
        measure = coverage.Measure("area_km2", "") if whole else self.measures[0]
        opening = _("With layout A, %(measure)s is %(figure)s.")
        texts = [
            opening
            % {"measure": measure.phrase(self.target_km, self.scenarios[0].settings), "figure": measure.text(first)}
        ]
        for letter, row in zip(LETTERS[1:], others, strict=False):
            figure = with_figure(measure.text(row), measure.change(first, row).strip("()"))
            texts.append(_("With %(letter)s it is %(figure)s.") % {"letter": letter, "figure": figure})
        return run_on(texts)

    def tables(self) -> list[Part]:
        """One for each threshold. Under each figure stands its change from the first layout's."""
        tables = list[Part]()
        for km, alike in self.rows.items():
            rows = []
            for letter, scenario, row in zip(LETTERS, self.scenarios, alike, strict=False):
                name = Cell(letter, note="".join(" ".join(fact) for fact in published(scenario, km)))
                rows.append([name, *(_cell(one, row, None if row is alike[0] else alike[0]) for one in self.measures)])
            header = [_("Plan"), *(one.label for one in self.measures)]
            tables.append(
                FigureTable(
                    coverage.title_of(km, *(one.settings for one in self.scenarios)), header, rows, figures.exact(km)
                )
            )
        return tables

    def key_place_tables(self) -> list[Part]:
        return key_place_changes(LETTERS[: len(self.scenarios)], self.key_places)

    def reasons(self) -> list[str]:
        pairs = zip(self.rows[self.target_km], self.scenarios, strict=True)
        return lettered([coverage.reasons_sentence(row, scenario.settings) for row, scenario in pairs])

    def notes(self) -> list[str]:
        notes = [_("Differences are from A.")]
        if any(one.settings.thresholds_km[0] != self.target_km for one in self.scenarios):
            note = _("The plans have different targets. All are judged first by that of A, %(error)s.")
            notes.append(note % {"error": figures.length(self.target_km)})
        if len({target_of(1, one.settings) for one in self.scenarios}) > 1:
            notes.append(_("Each plan keeps its own measure of error and its own efficiencies, which differ."))
        both_clipped = any(alike[0]["clipped"] and row["clipped"] for alike in self.rows.values() for row in alike[1:])
        if both_clipped and any(one.field == "area_km2" for one in self.measures):
            notes.append(_("A change between two areas that reach the edge of the grid holds only within it."))
        linear = all(one.settings.method == "linear" for one in self.scenarios)
        if linear and len({len(one.network) for one in self.scenarios}) > 1:
            notes.append(_("The linear method does not weigh its stations, so one more can make some places worse."))
        return notes

    def shown(self) -> dict[str, list[Part]]:
        pairs = zip(self.rows[self.target_km], (one.settings for one in self.scenarios), strict=True)
        return {
            "headlines": [
                Headline(coverage.title_of(self.target_km, own), *coverage.leading_figure(row, own))
                for row, own in pairs
            ],
            "findings": sentences(self.reasons(), "body") + self.key_place_tables(),
            "tables": self.tables(),
            "basis": basis_parts(*self.scenarios),
            "notes": sentences([run_on(self.notes() + coverage.page_notes(self.measures, self.every_row))], "note"),
            "districts": district_parts(LETTERS[: len(self.scenarios)], self.districts),
        }


def _cell(measure: coverage.Measure, row: Json, base: Json | None) -> Cell:
    value = row.get(measure.field)
    if base is None or value is None or base.get(measure.field) is None:
        return Cell(measure.text(row), value)
    change = measure.change(base, row)
    # A change that the grid's edge makes unsure starts with another sign.
    return Cell(measure.text(row), value, change, tone_of({"+": 1, "−": -1}.get(change[0], 0)))
