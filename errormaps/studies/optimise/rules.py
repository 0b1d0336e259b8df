"""What an optimise study was asked, in words."""

from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.formats.wording import figures
from errormaps.formats.wording.descriptions import label_of, listed, pair, position, quantity, with_figure
from errormaps.studies.optimise.actions import Plan, amount, kind_name
from errormaps.studies.studied import Rules


def rules(plan: Plan) -> Rules:
    request = plan.studied.request
    aims = {
        (False, False): _("Most area"),
        (False, True): _("Most area in the worst outage"),
        (True, False): _("Most strokes"),
        (True, True): _("Most strokes in the worst outage"),
    }
    aim = aims[request.get("objective") == "strokes", request["survive_outage"]]
    if request.get("target"):
        aim = _("The target, for the least") if request["budget"] is None else _("Nearest the target within the budget")
    anywhere = _("anywhere in the allowed area") if request["allowed"] else _("anywhere in the region")
    spacing_km, margin_km = request["min_spacing_km"], request.get("site_margin_km")
    return {
        "add": (_("Stations to add"), None if request["add"] is None else str(request["add"])),
        **_prices(plan),
        "aim": (_("Aim"), aim),
        "candidates": (_("Candidate sites"), f"{len(request['candidates']):,}" if request["candidates"] else anywhere),
        "allowed": (_("Allowed area"), _("given") if request["allowed"] else None),
        "excluded": (_("Excluded areas"), _("given") if request["excluded"] else None),
        "site_margin_km": (_("Margin"), None if margin_km is None else f"{figures.exact(margin_km)} km"),
        "min_spacing_km": (_("Least spacing"), f"{figures.exact(spacing_km)} km" if spacing_km else None),
    }


def _prices(plan: Plan) -> Rules:
    request, found = plan.studied.request, Rules()
    if not plan.is_priced:
        return found
    for model in request["models"] or ():
        values = [
            f"{label_of(field)} {quantity(field, value)}"
            for field, value in model.items()
            if field not in ("name", "price")
        ]
        found[f"model {model['name']}"] = (
            pair(_("Model"), model["name"]),
            listed([plan.money(model["price"]), *values]),
        )
    own = [site["site_cost"] for site in request["candidates"] or () if site.get("site_cost") is not None]
    costs = sorted({*own, *[request["site_cost"]] * (not own or len(own) < len(request["candidates"]))})
    site = plan.money(costs[-1])
    site = _("%(least)s to %(most)s") % {"least": amount(costs[0]), "most": site} if len(costs) > 1 else site
    move = _("no station is moved") if request["move_cost"] is None else plan.money(request["move_cost"])
    return found | {"site_cost": (_("Cost of a new site"), site), "move_cost": (_("Cost of a move"), move)}


def rule_sentences(request: Json) -> list[str]:
    """One for each of `refused`, and then of `insisted`."""

    def described(rule: Json) -> str:
        site = request["candidates"][rule["candidate"]]["name"] if "candidate" in rule else None
        site = position(rule["lat"], rule["lon"]) if "lat" in rule else site
        where = " → ".join(filter(None, [rule.get("station"), site]))
        what = listed(list(filter(None, [kind_name(rule["kind"]) if "kind" in rule else None, rule.get("model")])))
        return with_figure(where, what) if where and what else where or what

    labels = {"refused": _("Refused"), "insisted": _("Insisted on")}
    return [pair(label, described(rule)) for name, label in labels.items() for rule in request.get(name, ())]
