"""A finished audit as its words, files and document read it, whether a service stored it or the command ran it."""

from dataclasses import dataclass
from datetime import datetime

from errormaps import Json
from errormaps.studies.studied import Studied
from locator import ErrorMap, Region, Scenario
from locator.inputs.region import region_from_dict


@dataclass(frozen=True)
class Audited:
    """`result` is the API's, and `settings` the request's. `scenario` is the fitted one, if there were stations.

    The maps, with the assumed sensors and the fitted ones, are there only for the document.
    """

    name: str
    settings: Json
    result: Json
    created: datetime
    engine_version: str
    scenario: Scenario | None = None
    before: ErrorMap | None = None
    after: ErrorMap | None = None
    link: str = ""
    bureau: str = ""

    @classmethod
    def of(cls, studied: Studied) -> "Audited":
        study, result = studied.study, studied.result
        scenario = studied.scenario if result["fitted"] else None
        about = (study.name, studied.request["settings"], result, study.created, study.engine_version)
        return cls(*about, scenario, studied.before, studied.error_map, studied.link, studied.bureau)

    @property
    def region(self) -> Region | None:
        return self.scenario.region if self.scenario else region_from_dict(self.settings)
