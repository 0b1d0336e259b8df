"""Whether a plan meets its targets."""

from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.formats.wording import figures
from errormaps.formats.wording.descriptions import listed, with_figure
from errormaps.formats.wording.parts import Cell, FigureTable, Part, verdict
from errormaps.studies.optimise.actions import Plan

MOST_NAMED = 6


def target_sentence(plan: Plan) -> str:
    result = plan.studied.result
    if result.get("target_met") is None:
        return ""
    if result["target_met"]:
        enough = next(point["cost"] for point in [*result["curve"], result] if point["target_met"])
        if plan.is_priced and 0 < enough < result["cost"]:
            return _("The target is met once %(cost)s is spent; the rest adds a margin.") % {"cost": plan.money(enough)}
        return _("The target is met.")
    short = [
        check["name"] if check["kind"] == "key_place" else with_figure(_name(plan, check), _reached(check))
        for check in result["shortfalls"]
    ]
    return _("The target is not met. Still short: %(places)s.") % {"places": _some(short)}


def target_parts(plan: Plan) -> list[Part]:
    """A row for the region, one for the districts and one for the key places, each with its worst."""
    checks = plan.studied.result.get("checks") or ()
    region, districts, places = (
        [one for one in checks if one["kind"] == kind] for kind in ("region", "district", "key_place")
    )
    rows: list[list[Cell | str]] = [
        [Cell(_name(plan, one)), _required(one), _reached(one), verdict(one["met"])] for one in region
    ]
    if districts:
        worst, failed = (
            min(districts, key=lambda one: one["reached"]),
            [one["name"] for one in districts if not one["met"]],
        )
        note = _("short: %(places)s") % {"places": _some(failed)} if failed else _("lowest: %(name)s") % worst
        name = Cell(_("Each of %(count)s districts") % {"count": len(districts)}, note=note)
        rows.append([name, _required(worst), _reached(worst), verdict(not failed)])
    if places:
        failed = [one["name"] for one in places if not one["met"]]
        name = Cell(_("Key places covered"), note=_("short: %(places)s") % {"places": _some(failed)} if failed else "")
        rows.append([name, str(len(places)), str(len(places) - len(failed)), verdict(not failed)])
    return [FigureTable("", [_("Target"), _("Required"), _("Reached"), _("Verdict")], rows, "targets")] if rows else []


def _name(plan: Plan, check: Json) -> str:
    return str(
        check["name"]
        if check["kind"] == "district"
        else plan.studied.scenario.settings.region_name or _("Whole region")
    )


def _required(check: Json) -> str:
    return f"{figures.exact(100 * check['required'])}%"


def _reached(check: Json) -> str:
    """A miss is never rounded up to the target."""
    shown, required = figures.percent(check["reached"]), figures.tenths(check["required"])
    return (
        f"< {shown}"
        if not check["met"] and figures.tenths(check["reached"]) >= required and shown[0].isdigit()
        else shown
    )


def _some(names: list[str]) -> str:
    return listed(names[:MOST_NAMED] + ["…"] * (len(names) > MOST_NAMED))
