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
    "candidates_skipped": gettext_noop(
        "%(skipped)s of the %(count)s candidates were not considered: %(outside)s outside the allowed area, "
        "%(excluded)s in an excluded area, %(crowded)s at or too near an existing station."
    ),
}


class StudyAdvice(advice.Advice):
    @property
    def message(self) -> Message:
        return Message(TEMPLATES[self.code], self.params)
