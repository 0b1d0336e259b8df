from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.formats.spreadsheets import heading_of
from errormaps.formats.wording.coverage import at_threshold
from errormaps.formats.writers.figure_tables import area_cell
from errormaps.studies.results_csv import place, without_unused, worded_coverage, worded_place
from errormaps.studies.studied import Studied


def rows(studied: Studied) -> list[Json]:
    """Today, and then one for each added station."""
    result, table = studied.result, []
    for site, step in zip([{}, *result["sites"]], result["steps"], strict=True):
        gains = {
            "gain_km2": site.get("gain_km2"),
            "served_km2": step["served_km2"],
            "mean_error_km": step["mean_error_km"],
            "worst_case_served_km2": (step["worst_case"] or {}).get("served_km2"),
        }
        coverage = at_threshold(step["coverage"], result["threshold_km"])
        table.append({"added": step["added"], **place(site), **gains, **coverage})
    return without_unused(table)


def worded_rows(studied: Studied) -> list[Json]:
    plain, table = rows(studied), []
    for row, cells in zip(
        plain, worded_coverage(plain, studied.region_km2, [None, *range(len(plain) - 1)]), strict=True
    ):
        if (worst_km2 := row["worst_case_served_km2"]) is not None:
            cells[heading_of(_("Covered area in the worst outage"), "km²")] = area_cell(worst_km2)
        table.append({_("Stations added"): row["added"]} | worded_place(_("Site"), row) | cells)
    return table
