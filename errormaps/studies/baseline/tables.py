from dataclasses import replace

from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.formats.spreadsheets import heading_of
from errormaps.studies.baseline.running import read
from errormaps.studies.bodies import read_body
from errormaps.studies.results_csv import without_unused, worded_coverage
from errormaps.studies.studied import Studied, region_km2
from errormaps.work import uploads
from locator import Scenario


def first_scenario(studied: Studied) -> Scenario:
    """That of one size, since this kind has no map of its own."""
    asked = read_body(read, studied.request, uploads.load)
    return replace(asked.scenarios()[0], region=asked.region)


def rows(studied: Studied) -> list[Json]:
    """One for each size and threshold."""
    sizes = studied.result["rows"]
    return without_unused([{"baseline_km": size["baseline_km"]} | one for size in sizes for one in size["coverage"]])


def worded_rows(studied: Studied) -> list[Json]:
    plain = rows(studied)
    worded = zip(plain, worded_coverage(plain, region_km2(first_scenario(studied))), strict=True)
    return [{heading_of(_("Baseline"), "km"): round(row["baseline_km"], 5)} | cells for row, cells in worded]
