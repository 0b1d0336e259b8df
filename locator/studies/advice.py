"""Warnings about a study, in a planner's words."""

from locator.messages import Message, gettext_noop
from locator.results import advice

# Stored results keep a code and its params, so a sentence may be reworded but must not need new params.
TEMPLATES = advice.TEMPLATES | {
    "grid_ignored": gettext_noop("The grid in the settings was not used: each size is measured on a grid of its own."),
    "no_spare_station": gettext_noop(
        "The network has no station to spare: with any one of them down, it can locate nothing."
    ),
    "nothing_covered": gettext_noop(
        "Nothing is located to within %(threshold_km)s km. Raise the threshold or the range, or add more stations."
    ),
    "nothing_survives": gettext_noop(
        "No layout was found that keeps any area under %(threshold_km)s km through every outage. "
        "Add more stations, or raise the threshold or the range."
    ),
    "no_gain": gettext_noop(
        "The added stations do not enlarge the area under %(threshold_km)s km. Offer other sites, or add more stations."
    ),
    "no_gain_in_strokes": gettext_noop(
        "The added stations bring no more of the catalogue's strokes under %(threshold_km)s km, so they were placed "
        "for area."
    ),
    "all_covered": gettext_noop(
        "The whole region is covered with %(added)s added station(s). Any further ones only lower the error."
    ),
    "budget_buys_nothing": gettext_noop(
        "A budget of %(budget)s buys nothing: the cheapest action costs %(cost)s. Raise the budget."
    ),
    "nothing_worth_buying": gettext_noop(
        "No action that is on offer and within the budget covers any more, so nothing is bought."
    ),
    "target_already_met": gettext_noop("The existing network already meets the target, so nothing need be bought."),
    "target_out_of_reach": gettext_noop(
        "No plan was found that meets the target, at any cost. This one comes nearest. Offer more sites or better "
        "models, or lower the target."
    ),
    "target_over_budget": gettext_noop(
        "No plan was found that meets the target within the budget. This one comes nearest. Leave the budget out to "
        "see what the target would cost."
    ),
    "little_gain": gettext_noop(
        "The last %(count)s action(s) cost %(cost)s, and add under a thousandth to what is covered. No target needs "
        "them, so consider keeping that money."
    ),
    "builds_only": gettext_noop(
        "Only new stations were considered. To weigh replacing and moving stations too, give a budget or a target."
    ),
    "few_alternatives": gettext_noop(
        "Each evaluation of this study is slow, so only the first %(count)s action(s) have alternatives."
    ),
    "candidates_skipped": gettext_noop(
        "%(skipped)s of the %(count)s candidates were not considered: %(outside)s outside the allowed area, "
        "%(excluded)s in an excluded area, %(crowded)s at or too near an existing station."
    ),
}


class StudyAdvice(advice.Advice):
    @property
    def message(self) -> Message:
        return Message(TEMPLATES[self.code], self.params)
