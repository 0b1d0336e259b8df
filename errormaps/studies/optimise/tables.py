"""The rows of an optimise study's results.csv: today, and then one for each action."""

from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.formats.spreadsheets import heading_of
from errormaps.formats.wording.coverage import at_threshold
from errormaps.formats.writers.figure_tables import area_cell, number_cell
from errormaps.studies.optimise.actions import Plan, amount, kind_name
from errormaps.studies.results_csv import place, without_unused, worded_coverage, worded_place
from errormaps.studies.studied import Studied

# Programs may count columns, so these come last.
OF_AN_ACTION = ("kind", "station", "candidate", "model", "district", "stage", "cost")


def rows(studied: Studied) -> list[Json]:
    plan, table = Plan(studied), []
    for action, step in zip([{}, *plan.actions], plan.steps, strict=True):
        gains = {
            "gain_km2": action.get("gain_km2"),
            "served_km2": step["served_km2"],
            "mean_error_km": step["mean_error_km"],
            "worst_case_served_km2": (step["worst_case"] or {}).get("served_km2"),
        }
        coverage = at_threshold(step["coverage"], plan.threshold_km)
        bought = {name: action.get(name) for name in OF_AN_ACTION} | {"total_cost": step.get("cost", step["added"])}
        table.append({"added": step["added"], **place(action), **gains, **coverage, **bought})
    return without_unused(table)


def worded_rows(studied: Studied) -> list[Json]:
    plan, plain, table = Plan(studied), rows(studied), []
    worded = worded_coverage(plain, studied.region_km2, [None, *range(len(plain) - 1)])
    for row, cells in zip(plain, worded, strict=True):
        if (worst_km2 := row["worst_case_served_km2"]) is not None:
            cells[heading_of(_("Covered area in the worst outage"), "km²")] = area_cell(worst_km2)
        order = {_("Order") if plan.is_priced else _("Stations added"): row["added"]}
        year = {_("Year"): row["stage"]} if len(plan.stages) > 1 else {}
        table.append(
            order | year | worded_place(_("Site"), row) | (_bought(plan, row) if plan.is_priced else {}) | cells
        )
    return table


def _bought(plan: Plan, row: Json) -> Json:
    costs = {_("Cost"): row["cost"] or 0, _("Cost so far"): row["total_cost"]}
    return {
        _("District"): row["district"],
        _("Action"): row["kind"] and kind_name(row["kind"]),
        _("Station"): row["station"],
        _("Model"): row["model"],
        **{plan.amount_heading(label): number_cell(amount(cost)) for label, cost in costs.items()},
    }
