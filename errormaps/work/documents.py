"""Stored work as the writers take it: a finished evaluation or study with its maps, or the description of a report.

Reports import their writers late, since matplotlib would add seconds to the server's start.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.formats.wording.descriptions import pair
from errormaps.formats.writers.evaluated import Evaluated, Studied
from errormaps.models import Comparison, Evaluation, Saved, Study
from errormaps.work import comparisons, studies, uploads
from errormaps.work.evaluations import open_error_map, scenario_of
from errormaps.work.mismatches import mismatches
from errormaps.work.studies.bodies import read_study
from errormaps.work.summaries import result_json
from locator import ErrorMap, Scenario
from locator.studies.advice import TEMPLATES

if TYPE_CHECKING:
    from errormaps.formats.writers.reports.content import Report

Link = Callable[[Saved], str]


@contextmanager
def open_evaluated(evaluation: Evaluation, link: Link) -> Iterator[Evaluated]:
    with open_error_map(evaluation) as error_map:
        result, engine = result_json(evaluation.result or {}), evaluation.engine_version
        yield Evaluated(evaluation.name, error_map, result, evaluation.created, engine, link(evaluation))


def without_maps(study: Study) -> Studied:
    body, result = study.request["body"], result_json(study.result or {}, TEMPLATES)
    return Studied(study.name, body, result, _scenario_of(study), study.created, study.engine_version)


def _scenario_of(study: Study) -> Scenario:
    if study.request["body"]["kind"] != "baseline":
        return scenario_of(studies.map_of(study))
    asked = read_study(study.request["body"], uploads.load)
    return replace(asked.scenarios()[0], region=asked.region)


@contextmanager
def open_studied(study: Study) -> Iterator[Studied]:
    studied = without_maps(study)
    if (kind := studied.request["kind"]) == "baseline":
        yield studied
        return
    # An administrator may have deleted it.
    before = Evaluation.objects.filter(
        pk=studied.result["evaluation" if kind == "outage" else "before_evaluation"]
    ).first()
    with ExitStack() as stack:
        own, earlier = (
            stack.enter_context(open_error_map(one)) if one else None for one in (studies.map_of(study), before)
        )
        yield replace(studied, error_map=own, before=earlier)


def report_of(saved: Evaluation | Comparison | Study, link: Link) -> "Report":
    from errormaps.formats.writers.reports import baseline, evaluation, optimise, outage

    if isinstance(saved, Comparison):
        return _comparison_report(saved, link)
    if isinstance(saved, Evaluation):
        with open_evaluated(saved, link) as evaluated:
            return evaluation.evaluation_report(evaluated)
    kinds = {"baseline": baseline.baseline_report, "outage": outage.outage_report, "optimise": optimise.optimise_report}
    with open_studied(saved) as studied:
        return kinds[studied.request["kind"]](replace(studied, link=link(saved)))


def _comparison_report(comparison: Comparison, link: Link) -> "Report":
    from errormaps.formats.writers.reports.comparison import LAYERS_USED, comparison_report

    def slim(member: Evaluation) -> Evaluated:
        with open_evaluated(member, link) as whole:
            layers = {name: values.copy() for name, values in whole.error_map.layers.items() if name in LAYERS_USED}
            return replace(whole, error_map=ErrorMap(whole.scenario, layers))

    members = comparisons.evaluations_of(comparison)
    layouts, table = list(map(slim, members)), comparisons.table(members)
    return comparison_report(comparison.name, link(comparison), layouts, table, mismatches(members))


def districts_of(saved: Evaluation | Comparison | Study) -> dict[str, list[Json]]:
    """The `districts` of each layout, by its name in the reader's language. A lone evaluation's name is empty."""
    if isinstance(saved, Study):
        with open_studied(saved) as studied:
            outage = studied.request["kind"] == "outage"
            names = (
                (_("All stations working"), _("Safe from every outage"))
                if outage
                else (_("Today"), _("With the new stations"))
            )
            maps = zip(names, (studied.before, studied.error_map), strict=True)
            return {name: error_map.districts() or [] for name, error_map in maps if error_map}
    layouts = (
        {"": saved}
        if isinstance(saved, Evaluation)
        else {
            pair(letter, member.name) if member.name else letter: member
            for letter, member in zip("ABCD", comparisons.evaluations_of(saved), strict=False)
        }
    )
    return {name: (layout.result or {}).get("districts") or [] for name, layout in layouts.items()}
