"""A finished study, as its tables and its document read it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.formats.wording.assumptions import assumptions
from errormaps.formats.wording.descriptions import settings_in_words
from errormaps.formats.wording.parts import Headline, Part, sentences
from errormaps.models import Evaluation, Study
from errormaps.refusals import Refusal, translate
from errormaps.store.lookup import finished
from errormaps.work import outlines
from errormaps.work.evaluations import open_error_map, scenario_of
from errormaps.work.summaries import result_json
from locator import ErrorMap, Scenario
from locator.audit.advice import TEMPLATES as AUDIT_TEMPLATES
from locator.studies.advice import TEMPLATES
from locator.studies.variations import TEMPLATES as CHANGES

# A study's own settings, as `settings_in_words` gives a scenario's. One of the same name takes the scenario's place.
Rules = dict[str, tuple[str, str | None]]


@dataclass(frozen=True)
class Studied:
    """`error_map` is its own and `before` the one set beside it. They are there only inside `with_maps`."""

    study: Study
    link: str = ""
    error_map: ErrorMap | None = None
    before: ErrorMap | None = None

    @property
    def request(self) -> Json:
        body = self.study.request["body"]
        return dict(body, settings=outlines.expanded(body["settings"]))

    @property
    def bureau(self) -> str:
        return str(self.request.get("bureau", ""))

    @cached_property
    def result(self) -> Json:
        """The API's, with the warnings in the reader's language."""
        result = result_json(self.study.result or {}, TEMPLATES | AUDIT_TEMPLATES)
        if rows := result.get("sensitivity"):
            result["sensitivity"] = [row | {"change": translate(CHANGES[row["code"]], row["params"])} for row in rows]
        return {name: value for name, value in result.items() if name != "map"}

    @property
    def scenario(self) -> Scenario:
        """That of its own map."""
        return scenario_of(map_of(self.study))

    @cached_property
    def region_km2(self) -> float | None:
        return region_km2(self.scenario)

    def child(self, member: str) -> Evaluation | None:
        """None where there is none, or an administrator has deleted it."""
        return Evaluation.objects.filter(pk=self.result.get(member)).first()

    @contextmanager
    def with_maps(self, before: str | None) -> Iterator["Studied"]:
        sources = (
            map_of(self.study) if "map" in (self.study.result or {}) else None,
            self.child(before) if before else None,
        )
        with ExitStack() as stack:
            own, earlier = (stack.enter_context(open_error_map(one)) if one else None for one in sources)
            yield replace(self, error_map=own, before=earlier)


def settings_with(rules: Rules, scenario: Scenario) -> list[Part]:
    """A page's `settings` section."""
    words = {**rules, **settings_in_words(scenario), **rules}
    facts = [(label, value) for label, value in words.values() if value]
    return [Headline("", facts=facts), *sentences(assumptions(scenario), "note")]


def region_km2(scenario: Scenario) -> float | None:
    return scenario.region.on(scenario.grid).total_km2 if scenario.region else None


def map_of(study: Study) -> Evaluation:
    """The study's own rasters, dressed as an evaluation so that they are read like one. It is never saved."""
    request = (finished(study).result or {}).get("map")
    if request is None:
        raise Refusal(None, "no_map", _("This kind of study has no map."), status=404)
    return Evaluation(id=study.id, status=study.status, request=request)
