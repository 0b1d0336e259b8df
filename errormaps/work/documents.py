"""Stored work as the writers take it: a finished evaluation with its map, or the description of a report.

Reports import their writers late, since matplotlib would add seconds to the server's start.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from errormaps import Json
from errormaps.formats.wording.descriptions import pair
from errormaps.formats.writers.evaluated import Evaluated
from errormaps.models import Comparison, Evaluation, Saved
from errormaps.work import comparisons
from errormaps.work.evaluations import open_error_map
from errormaps.work.mismatches import mismatches
from errormaps.work.summaries import result_json
from locator import ErrorMap

if TYPE_CHECKING:
    from errormaps.formats.writers.reports.content import Report

Link = Callable[[Saved], str]


@contextmanager
def open_evaluated(evaluation: Evaluation, link: Link) -> Iterator[Evaluated]:
    with open_error_map(evaluation) as error_map:
        result, engine = result_json(evaluation.result or {}), evaluation.engine_version
        yield Evaluated(evaluation.name, error_map, result, evaluation.created, engine, link(evaluation))


def evaluation_report(evaluation: Evaluation, link: Link) -> "Report":
    from errormaps.formats.writers.reports.evaluation import evaluation_report

    with open_evaluated(evaluation, link) as evaluated:
        return evaluation_report(evaluated)


def comparison_report(comparison: Comparison, link: Link) -> "Report":
    from errormaps.formats.writers.reports.comparison import LAYERS_USED, comparison_report

    def slim(member: Evaluation) -> Evaluated:
        with open_evaluated(member, link) as whole:
            layers = {name: values.copy() for name, values in whole.error_map.layers.items() if name in LAYERS_USED}
            return replace(whole, error_map=ErrorMap(whole.scenario, layers))

    members = comparisons.evaluations_of(comparison)
    layouts, compared = list(map(slim, members)), comparisons.compared(members)
    return comparison_report(comparison.name, link(comparison), layouts, compared, mismatches(members))


def districts_of(saved: Evaluation | Comparison) -> dict[str, list[Json]]:
    """The `districts` of each layout, by its name in the reader's language. A lone evaluation's name is empty."""
    layouts = (
        {"": saved}
        if isinstance(saved, Evaluation)
        else {
            pair(letter, member.name) if member.name else letter: member
            for letter, member in zip("ABCD", comparisons.evaluations_of(saved), strict=False)
        }
    )
    return {name: (layout.result or {}).get("districts") or [] for name, layout in layouts.items()}
