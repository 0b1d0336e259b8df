"""The API's `key_places`: whether each meets the target."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from errormaps.formats.wording import figures
from errormaps.formats.wording.descriptions import listed
from errormaps.formats.wording.parts import Cell, FigureTable, Part, verdict
from locator import Settings
from locator.results.coverage import requirements

Json = Mapping[str, Any]
MOST_NAMED = 8


def key_place_sentences(places: Sequence[Json] | None) -> list[str]:
    """For a conclusion: one sentence, or none without key places."""
    if not places:
        return []
    if not (failing := [place["name"] for place in places if not place["covered"]]):
        return [_("Every key place meets the target.")]
    names = listed(failing[:MOST_NAMED] + ["…"] * (len(failing) > MOST_NAMED))
    sentence = _("Key places that fail, %(failing)s of %(count)s: %(names)s.")
    return [sentence % {"failing": len(failing), "count": len(places), "names": names}]


def key_place_parts(places: Sequence[Json] | None, settings: Settings) -> list[Part]:
    """A table with the failing ones first. A row's heading has its place in the list as its value."""
    if not places:
        return []
    labels = {"detection_efficiency": _("Lowest efficiency"), "flash_efficiency": _("Lowest flash efficiency")}
    fields = [one.layer for one in requirements(settings, 1) if one.layer in labels]
    rows: list[list[Cell | str]] = []
    for index, place in sorted(enumerate(places), key=lambda numbered: numbered[1]["covered"]):
        efficiency = [figures.percent(place[field]) for field in fields]
        rows.append(
            [Cell(place["name"], index), key_place_verdict(place), figures.distance(place["error_km"]), *efficiency]
        )
    header = [_("Key place"), _("Verdict"), _("Worst error"), *(labels[field] for field in fields)]
    return [FigureTable(_("Key places"), header, rows, "key_places")]


def key_place_changes(headings: Sequence[str], layouts: Sequence[Sequence[Json]]) -> list[Part]:
    """The same places in several layouts."""
    rows = [[alike[0]["name"], *map(key_place_verdict, alike)] for alike in zip(*layouts, strict=True)]
    return [FigureTable(_("Key places"), [_("Key place"), *headings], rows, "key_places")] if rows else []


def key_place_verdict(place: Json) -> Cell:
    if not place["on_grid"]:
        why = _("off the grid")
    elif place["error_km"] is None:
        why = _("not located")
    else:
        why = {"error": _("error"), "efficiency": _("efficiency"), "both": _("error and efficiency")}.get(
            place["reason"], ""
        )
    return verdict(place["covered"], why)
