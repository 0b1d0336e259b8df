from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.formats.wording.coverage import at_threshold
from errormaps.studies.results_csv import place, without_unused, worded_coverage, worded_place
from errormaps.studies.studied import Studied


def rows(studied: Studied) -> list[Json]:
    """The whole network, and then one for each outage."""
    result, table = studied.result, []
    for rank, row in enumerate([result, *result["rows"]]):
        losses = {field: row.get(field) for field in ("lost_km2", "lost_fraction", "served_km2")}
        coverage = at_threshold(row["coverage"], result["threshold_km"])
        table.append({"rank": rank, **place(row.get("station", {})), **losses, **coverage})
    return without_unused(table)


def worded_rows(studied: Studied) -> list[Json]:
    plain = rows(studied)
    worded = zip(plain, worded_coverage(plain, studied.region_km2, [None] + [0] * (len(plain) - 1)), strict=True)
    return [{_("Rank"): row["rank"]} | worded_place(_("Station down"), row) | cells for row, cells in worded]
