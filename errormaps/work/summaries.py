"""What a job stored, as its reader gets it."""

from errormaps import Json
from errormaps.models import Job
from errormaps.refusals import translate
from errormaps.work import outlines
from locator.results.advice import TEMPLATES


def failure_of(job: Job) -> str | None:
    return translate(job.failure["template"], job.failure["params"]) if job.failure else None


def settings_of(body: Json) -> Json:
    return {field: value for field, value in outlines.expanded(body).items() if field != "stations"}


def result_json(result: Json, templates: dict[str, str] = TEMPLATES) -> Json:
    """Warnings are stored as codes and values, so that each reader gets them in their own language."""
    warnings = [
        {
            "code": found["code"],
            "message": translate(templates[found["code"]], found["params"]),
            "details": found["details"],
        }
        for found in result["warnings"]
    ]
    return result | {"warnings": warnings}
