"""A plan's actions and their costs, in sentences and tables."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from errormaps import Json
from errormaps.formats.spreadsheets import heading_of
from errormaps.formats.wording import figures
from errormaps.formats.wording.descriptions import listed, position, with_figure
from errormaps.formats.wording.parts import Cell, FigureTable, Part, Sentence
from errormaps.studies.ranking import Objective

# On page one, where more would leave no room for the map.
MOST_NAMED = 12


@dataclass(frozen=True)
class Plan(Objective):
    """An optimise study's answer. Step n + 1 of its result is the network after action n."""

    @cached_property
    def actions(self) -> list[Json]:
        """Earlier releases stored only the sites that they built."""
        result, existing = self.studied.result, len(self.studied.request["stations"])
        built: Json = {"kind": "build", "station": None, "model": None, "cost": 1, "stage": 1, "alternatives": []}
        return list(
            result.get("actions", [built | one | {"index": existing + n} for n, one in enumerate(result["sites"])])
        )

    @property
    def steps(self) -> list[Json]:
        return list(self.studied.result["steps"])

    @cached_property
    def is_priced(self) -> bool:
        """Otherwise a cost is a number of stations."""
        request = self.studied.request
        site_costs = (one.get("site_cost") for one in (request, *(request["candidates"] or ())))
        return bool(request.get("models") or request.get("move_cost") is not None or any(site_costs))

    @cached_property
    def stages(self) -> list[Json]:
        return list(
            self.studied.result.get("stages") or [{"stage": 1, "budget": None, "cost": len(self.actions), "left": None}]
        )

    def amount_heading(self, label: str) -> str:
        return heading_of(label, self.studied.request.get("currency", "") if self.is_priced else _("stations"))

    def money(self, value: float) -> str:
        if not self.is_priced:
            return ngettext("%(count)s station", "%(count)s stations", int(value)) % {"count": amount(value)}
        return f"{amount(value)} {self.studied.request.get('currency', '')}".strip()

    def after_stage(self, stage: int) -> Json:
        return self.steps[len([action for action in self.actions if action["stage"] <= stage])]

    def outcome_cell(self, outcome: Json) -> Cell:
        """The leading figure of a row that has no `coverage`, such as a runner-up."""
        if (leading := self.measures[0]).is_share:
            return Cell(figures.percent(outcome[leading.field]), 100 * (outcome[leading.field] or 0))
        return Cell(figures.square_km(outcome["served_km2"]), outcome["served_km2"])


def amount(value: float | None) -> str:
    """With all its digits, so that a column adds up."""
    return figures.MISSING if value is None else f"{Decimal(repr(value)).normalize():,f}"


def total(actions: Sequence[Json]) -> float:
    return float(sum(Decimal(repr(action["cost"])) for action in actions))


def kind_name(kind: str) -> str:
    return {"build": _("Build"), "replace": _("Replace"), "move": _("Move")}[kind]


def name_of(action: Json) -> str:
    return str(f"{action['station']} → {action['name']}" if action["kind"] == "move" else action["name"])


def described(action: Json) -> str:
    return with_figure(name_of(action), listed([kind_name(action["kind"]), *filter(None, [action["model"]])]))


def recommendation(plan: Plan) -> str:
    if not plan.actions:
        return _("No purchase is recommended.")
    counts = Counter(action["kind"] for action in plan.actions)
    phrases = {
        "build": ngettext("build %(count)s station", "build %(count)s stations", counts["build"]),
        "replace": ngettext("replace %(count)s sensor", "replace %(count)s sensors", counts["replace"]),
        "move": ngettext("move %(count)s station", "move %(count)s stations", counts["move"]),
    }
    what = listed([phrase % {"count": counts[kind]} for kind, phrase in phrases.items() if counts[kind]])
    if not plan.is_priced:
        return _("Recommended: %(actions)s.") % {"actions": what}
    return _("Recommended: %(actions)s, for %(cost)s in all.") % {
        "actions": what,
        "cost": plan.money(total(plan.actions)),
    }


def summary(plan: Plan) -> FigureTable:
    """For page one: a row for each kind of action in each year, and the year's cost."""
    yearly, rows = len(plan.stages) > 1, list[list[str]]()
    for stage in plan.stages:
        groups = defaultdict[tuple[str, str | None], list[Json]](list)
        for action in (one for one in plan.actions if one["stage"] == stage["stage"]):
            groups[action["kind"], action["model"]].append(action)
        own = [_summary_row(kind, model, actions) for (kind, model), actions in sorted(groups.items(), key=_by_kind)]
        for first, row in zip([True] + [False] * len(own), own or [[figures.MISSING, "", "0"]], strict=False):
            year = [
                str(stage["stage"]),
                amount(stage["cost"]),
                amount(stage["left"]),
                plan.text(plan.after_stage(stage["stage"])),
            ]
            number, *sums = year if first else [""] * 4
            rows.append([number, *row, *sums] if yearly else row)
    header, cost = [_("Action"), _("Where"), plan.amount_heading(_("Cost"))], amount(total(plan.actions))
    if not yearly:
        return FigureTable("", header, [*rows, [_("Total"), "", cost]])
    header = [_("Year"), *header, *map(plan.amount_heading, (_("Year's cost"), _("Left over"))), plan.measures[0].label]
    return FigureTable("", header, [*rows, [_("Total"), "", "", cost, cost, "", plan.text(plan.steps[-1])]])


def _by_kind(group: tuple[tuple[str, str | None], list[Json]]) -> int:
    return ["build", "replace", "move"].index(group[0][0])


def _summary_row(kind: str, model: str | None, actions: Sequence[Json]) -> list[str]:
    names = [name_of(action) for action in actions[:MOST_NAMED]] + ["…"] * (len(actions) > MOST_NAMED)
    what = f"{kind_name(kind)} × {len(actions)}"
    return [with_figure(what, model) if model else what, listed(names), amount(total(actions))]


def stage_parts(plan: Plan) -> list[Part]:
    """Each year's budget and cost. Empty without a budget."""
    if plan.stages[0]["budget"] is None:
        return []
    header = [_("Year"), *map(plan.amount_heading, (_("Budget"), _("Cost"), _("Left over"))), plan.measures[0].label]
    rows = [
        [
            str(one["stage"]),
            *(amount(one[name]) for name in ("budget", "cost", "left")),
            plan.text(plan.after_stage(one["stage"])),
        ]
        for one in plan.stages
    ]
    return [FigureTable(_("Costs by year"), header, rows)]


def action_parts(plan: Plan) -> list[Part]:
    """A table for each year. A row's heading has as its value the station's index in the final layout."""
    shown = 1 if plan.is_priced else len(plan.measures)
    priced, worst = plan.is_priced, bool(plan.steps[0]["worst_case"])
    header = [_("Site"), *[_("Action"), plan.amount_heading(_("Cost"))] * priced, *plan.header[:shown]]
    header += [_("In the worst outage")] * worst

    def cells(before: Json | None, after: Json) -> list[Cell]:
        down = plan.cells(before and before["worst_case"], after["worst_case"])[:1] if worst else []
        return plan.cells(before, after)[:shown] + down

    rows = defaultdict[int, list[list[Cell]]](list)
    for order, action in enumerate(plan.actions):
        name = Cell(f"{order + 1}. {name_of(action)}", action["index"], _place(plan, action))
        bought = [Cell(kind_name(action["kind"]), note=action["model"] or ""), Cell(amount(action["cost"]))]
        rows[action["stage"]].append([name, *bought * priced, *cells(*plan.steps[order : order + 2])])
    if not rows:
        return []
    rows[min(rows)].insert(0, [Cell(_("Today")), *[Cell("")] * 2 * priced, *cells(None, plan.steps[0])])
    title = _("Actions, in the order to take them") if priced else _("New stations, in the order to build them")
    titles = {stage: _("Year %(year)s") % {"year": stage} if len(plan.stages) > 1 else title for stage in rows}
    gain = _("A gain is what a station adds to those above it. Until there are enough to locate, it is zero.")
    return [*(FigureTable(titles[stage], header, rows[stage], "actions") for stage in rows), Sentence(gain, "note")]


def _place(plan: Plan, action: Json) -> str:
    """Its district, unless its name has that; without districts its position. Over a terrain, also its height."""
    district, terrain = action.get("district"), plan.studied.scenario.terrain
    parts = [district if district and district not in name_of(action) else position(action["lat"], action["lon"])]
    if terrain and np.isfinite(m := terrain.known_heights_at(np.array([action["lat"]]), np.array([action["lon"]]))[0]):
        parts.append(f"{m:,.0f} m")
    return ", ".join(parts)


def alternative_tables(plan: Plan) -> list[FigureTable]:
    """One for each action: the whole plan with a runner-up in its place."""
    header = [_("Instead"), *[plan.amount_heading(_("Plan's cost"))] * plan.is_priced, plan.measures[0].label]

    def row(other: Json) -> list[Cell]:
        cost = Cell(
            amount(other["total_cost"]),
            note="" if other["within_budget"] else _("over budget"),
            tone="bad" if not other["within_budget"] else "",
        )
        missed = other["target_met"] is False
        share = Cell(
            plan.outcome_cell(other).text, note=_("misses the target") if missed else "", tone="bad" if missed else ""
        )
        return [Cell(described(other) if plan.is_priced else name_of(other)), *[cost] * plan.is_priced, share]

    return [FigureTable("", header, list(map(row, action["alternatives"]))) for action in plan.actions]


def curve(plan: Plan) -> FigureTable:
    """To be drawn: the leading figure against the money spent, or against the stations added."""
    leading, further = plan.measures[0], [one for one in plan.studied.result.get("curve", ()) if one["further"]]
    scale, unit = (100, "%") if leading.is_share else (1, "km²")
    worst = bool(plan.steps[0]["worst_case"])
    lines = [_("All stations working"), _("In the worst outage")] if worst else [_("This plan")]
    rows = [
        [
            Cell(amount(cost := step.get("cost", step["added"])), cost),
            *(Cell(plan.text(one), scale * plan.value(one)) for one in (step, step["worst_case"]) if one),
        ]
        for step in plan.steps
    ]
    if further:
        rows = [[*row, row[1] if row is rows[-1] else Cell("")] for row in rows]
        for point in further:
            cost = Cell(amount(point["cost"]), point["cost"], f"+ {name_of(point['further'])}")
            rows.append([cost, *[Cell("")] * len(lines), plan.outcome_cell(point)])
        lines.append(_("With more money") if plan.is_priced else _("With more stations"))
    across = plan.amount_heading(_("Cost")) if plan.is_priced else _("Stations added")
    return FigureTable(heading_of(leading.label, unit), [across, *lines], rows)
