"""Constraints on the optimiser that cannot be met, each with its way out."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from locator.messages import InputError, gettext_noop

if TYPE_CHECKING:
    from locator.studies.siting import OptimiseStudy


def check_request(study: "OptimiseStudy") -> None:
    settings, candidates = study.settings, study.candidates or ()
    if not (candidates or study.allowed or (study.region and study.candidates is None)):
        message = gettext_noop("Say where stations may go: give a list of candidates, or an allowed area.")
        raise InputError("candidates", "required", message)
    own_bearings = [
        f"{name}.{index}.bearing_error_deg"
        for name, stations in (("stations", study.stations), ("candidates", candidates))
        for index, station in enumerate(stations)
        if station.bearing_error_deg
    ]
    if own_bearings and settings.method == "linear":
        message = gettext_noop(
            "The linear method uses times alone. Choose weighted or bound, or clear the bearing error."
        )
        raise InputError(own_bearings[0], "needs_other_method", message)
    needed = settings.min_stations or (2 if own_bearings or settings.bearing_error_deg else 4)
    if len(study.stations) + study.add < needed + study.survive_outage:
        message = (
            gettext_noop(
                "A stroke must be heard by %(needed)s stations, and one more must be there to survive an outage. "
                "With %(count)s existing, add at least %(least)s."
            )
            if study.survive_outage
            else gettext_noop(
                "A stroke must be heard by %(needed)s stations. With %(count)s existing, add at least %(least)s."
            )
        )
        least = needed + study.survive_outage - len(study.stations)
        raise InputError("add", "too_few", message, needed=needed, count=len(study.stations), least=least)
    if study.grid and study.region and not study.region.cell_areas_km2(study.grid).any():
        message = gettext_noop("The region lies outside the grid. Move the grid, or leave it out.")
        raise InputError("grid", "region_beyond_grid", message)


def check_sites(study: "OptimiseStudy", usable: int, skipped: Mapping[str, int]) -> None:
    if study.candidates and usable < study.add:
        if usable == len(study.candidates):
            message = gettext_noop(
                "%(add)s stations cannot be chosen from %(count)s candidates. Add fewer, or list more."
            )
            raise InputError("add", "too_few_candidates", message, add=study.add, count=usable)
        message = gettext_noop(
            "Only %(usable)s of the %(count)s candidates can be used, and %(add)s are to be added: %(outside)s are "
            "outside the allowed area, %(excluded)s in an excluded area, %(crowded)s at or too near an existing "
            "station."
        )
        counts = {"usable": usable, "count": len(study.candidates), "add": study.add, **skipped}
        raise InputError("candidates", "too_few_candidates", message, **counts)
    if not usable and skipped["crowded"]:
        raise no_room(study, 0)
    if not usable:
        if study.excluded:
            message = gettext_noop("The excluded areas leave nothing of the allowed area. Exclude less, or allow more.")
            raise InputError("excluded", "no_room", message)
        raise InputError("allowed", "no_room", gettext_noop("The allowed area is too small to hold a station."))


def no_room(study: "OptimiseStudy", found: int) -> InputError:
    if not study.min_spacing_km:
        message = gettext_noop("Only %(found)s distinct sites are on offer. Add fewer stations, or offer more sites.")
        return InputError("add", "no_room", message, found=found)
    message = gettext_noop(
        "Room was found for only %(found)s of the %(add)s stations, at least %(spacing_km)s km from each other and "
        "from the existing ones. Lower the spacing, add fewer, or offer more sites."
    )
    values = {"found": found, "add": study.add, "spacing_km": f"{study.min_spacing_km:g}"}
    return InputError("min_spacing_km", "no_room", message, **values)
