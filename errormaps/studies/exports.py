"""A study's downloads. `errormaps.work.exports` says how they are made and kept."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import IO, TYPE_CHECKING, Any

from django.utils.module_loading import import_string
from django.utils.translation import gettext as _

from errormaps.formats.writers.figure_tables import districts_csv, rows_csv
from errormaps.models import Study
from errormaps.refusals import Refusal
from errormaps.studies.interface import Kind
from errormaps.studies.kinds import KINDS, kind_of
from errormaps.studies.outage.maps import map_without
from errormaps.studies.studied import Studied, map_of
from errormaps.work.drawings import CONTOURS, write_contours
from errormaps.work.evaluations import open_error_map
from errormaps.work.exports import CSV, GEOJSON, WORDED, Export, Order, reports

if TYPE_CHECKING:
    from errormaps.formats.writers.reports.content import Report


@contextmanager
def _opened(order: Order) -> Iterator[Studied]:
    with Studied(order.saved, order.link(order.saved)).with_maps(kind_of(order.saved).before) as studied:
        yield studied


def _report(order: Order) -> "Report":
    with _opened(order) as studied:
        report: Report = import_string(kind_of(order.saved).report)(studied)
    return report


def _table(order: Order, stream: IO[bytes]) -> None:
    kind = kind_of(order.saved)
    stream.write(rows_csv((kind.worded_rows if order.options["worded"] else kind.rows)(Studied(order.saved))))


def _districts(order: Order, stream: IO[bytes]) -> None:
    with _opened(order) as studied:
        maps = zip(kind_of(order.saved).layouts, (studied.before, studied.error_map), strict=True)
        layouts = {_(name): error_map.districts() or [] for name, error_map in maps if error_map}
    stream.write(districts_csv(layouts, worded=order.options["worded"]))


def _contours(order: Order, stream: IO[bytes]) -> None:
    with open_error_map(map_of(order.saved), order.options["layer"]) as error_map:
        write_contours(error_map, order, stream)


def _outage(order: Order, stream: IO[bytes]) -> None:
    write_contours(map_without(order.saved, order.options["index"]), order, stream)


def _only_for(kind: Kind[Any], export: Export) -> Export:
    def write(order: Order, stream: IO[bytes]) -> None:
        if kind_of(order.saved) is not kind:
            raise Refusal(None, "not_found", _("This kind of study has no such file."), status=404)
        export.write(order, stream)

    return replace(export, write=write)


DOWNLOADS = [
    *(_only_for(kind, export) for kind in KINDS.values() for export in kind.downloads),
    Export(Study, "results.csv", CSV, "The study's figures as CSV", _table, "web", WORDED),
    Export(Study, "districts.csv", CSV, "Each district's figures before and after", _districts, "worker", WORDED),
    *reports(Study, "The study's conclusion, maps, figures and assumptions", "report", _report),
]
OWN_MAP = Export(Study, CONTOURS.name, GEOJSON, CONTOURS.summary, _contours)
OUTAGE_MAP = Export(
    Study, "outage.geojson", GEOJSON, "Filled bands with one station down", _outage, "worker", job_kind="outage_map"
)
EXPORTS = [*DOWNLOADS, OWN_MAP, OUTAGE_MAP]
