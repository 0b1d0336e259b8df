import time
from dataclasses import replace

from django.conf import settings
from django.utils.translation import gettext_noop

from errormaps import Json
from errormaps.jobs.kinds import OnProgress
from errormaps.studies.bodies import placed, plain, settings_body
from errormaps.studies.interface import Child, Cost, Outcome
from errormaps.work import uploads
from locator import Detection, ErrorMap, InputError, Network, Scenario
from locator.audit import AuditStudy, audit
from locator.audit.plan import method_for
from locator.audit.study import check_columns
from locator.inputs.scenario import stations_from_dicts
from locator.results.evaluation import evaluate_scenario
from locator.studies.progress import Progress
from locator.studies.workload import workload

FIT_SECONDS = 15
COMPARED = ("before_evaluation", "evaluation")
NAMES = (gettext_noop("Assumed sensors"), gettext_noop("Fitted sensors"))


def read(given: Json) -> AuditStudy:
    if (catalogue := given.pop("catalogue", None)) is None:
        raise InputError("catalogue", "required", gettext_noop("An audit needs a catalogue of the network's strokes."))
    stations = stations_from_dicts(given.pop("stations", []))
    return AuditStudy(catalogue, Network(stations) if stations else None, **given)


def body_of(study: AuditStudy) -> Json:
    return {"stations": plain(tuple(study.network or ())), "settings": settings_body(study, study.grid)}


def cost(study: AuditStudy, body: Json) -> Cost:
    assert study.catalogue.id
    check_columns(uploads.catalogue_holds(study.catalogue.id), fitting=study.network is not None)
    # A fit's sensors miss strokes, which costs more than what was assumed.
    missing = replace(study.settings, method=method_for(study.settings), detection=Detection(threshold_spread=0.3))
    fitted = [replace(one, settings=missing) for one in study.scenarios()]
    work, seconds = workload([*study.scenarios(), *fitted], 1)
    return Cost(work, seconds + FIT_SECONDS * len(fitted))


def run(study: AuditStudy, options: Json, progress: OnProgress) -> Outcome:
    assert study.catalogue.id
    whole = replace(study, catalogue=uploads.load_whole_catalogue(study.catalogue.id))
    try:
        return outcome_of(whole, options["id"], settings.TOAWEB_THREADS, Progress(progress))
    except InputError as error:
        raise placed(error) from None


def outcome_of(study: AuditStudy, source: str, threads: int | None, progress: Progress) -> Outcome:
    """`source` is what the fitted plan names as `fitted_by`."""
    found, catalogue = audit(study, progress=progress.part(0, 0.8)), study.catalogue
    about = {"name": catalogue.name, "period": plain(catalogue.period), "count": len(catalogue.lats)}
    result = plain(replace(found, fitted=None)) | {"catalogue": about}
    if found.fitted is None:
        nothing = dict.fromkeys(["coverage", "before_coverage", "grid"])
        return Outcome(result | nothing, None, dict.fromkeys(COMPARED), COMPARED)
    fitted = replace(found.fitted, settings=replace(found.fitted.settings, fitted_by=source))
    scenarios = zip(NAMES, (study.scenarios()[0], fitted), progress.part(0.8, 1).split(2), strict=True)
    before, after = (_child(*one, threads) for one in scenarios)
    result |= {"fitted": fitted.to_dict(), "grid": plain(fitted.grid)}
    result |= {"before_coverage": _coverage(before.error_map), "coverage": _coverage(after.error_map)}
    return Outcome(result, after.error_map, dict(zip(COMPARED, (before, after), strict=True)), COMPARED)


def _child(name: str, scenario: Scenario, progress: Progress, threads: int | None) -> Child:
    began = time.perf_counter()
    error_map = evaluate_scenario(scenario, threads, progress)
    return Child(name, error_map, time.perf_counter() - began)


def _coverage(error_map: ErrorMap) -> list[Json]:
    return [plain(error_map.coverage(km)) for km in error_map.scenario.settings.thresholds_km]
