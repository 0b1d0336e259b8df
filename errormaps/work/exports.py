"""Every download. Its route, its place in the schema, its making by a worker and its keeping follow from its line.

Each function imports its writer, since matplotlib and GDAL would add seconds to the server's start.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import IO, Any

from errormaps import Json
from errormaps.formats.writers.evaluated import Evaluated
from errormaps.formats.writers.study_table import study_csv
from errormaps.formats.writers.tables import grid_csv, stations_csv
from errormaps.models import Comparison, Evaluation, Saved, Study
from errormaps.store import rasters
from errormaps.work import comparisons
from errormaps.work.evaluations import open_error_map, scenario_of
from errormaps.work.mismatches import mismatches
from errormaps.work.summaries import result_json
from locator import ErrorMap

TIFF, CSV, PNG, PDF = "image/tiff", "text/csv", "image/png", "application/pdf"
KMZ = "application/vnd.google-earth.kmz"


@dataclass(frozen=True)
class Order:
    """All that a file may depend on, beside the active language. There is no request: a worker may be making it."""

    saved: Any  # the finished evaluation, comparison or study
    options: Json = field(default_factory=dict)
    site: str = ""

    def link(self, saved: Saved) -> str:
        return self.site + saved.get_absolute_url()


Write = Callable[[Order, IO[bytes]], object]


@dataclass(frozen=True)
class Export:
    model: type[Saved]
    name: str  # the end of its route
    media_type: str
    summary: str
    write: Write
    # Who makes it. "worker": it is slow for any map. "web": it reads no rasters. "by size": a worker, for a large map.
    maker: str = "by size"
    options: tuple[str, ...] = ()  # its query parameters, from `errormaps.api.exports.OPTIONS`
    file_name: str = ""  # where it differs from `name`


@contextmanager
def _opened(order: Order, evaluation: Evaluation | None = None) -> Iterator[Evaluated]:
    one = evaluation or order.saved
    with open_error_map(one) as error_map:
        result = result_json(one.result or {})
        yield Evaluated(one.name, error_map, result, one.created, one.engine_version, order.link(one))


def _raster(order: Order, stream: IO[bytes]) -> None:
    from errormaps.formats.writers.geotiff import write_geotiff

    with _opened(order) as evaluated:
        write_geotiff(evaluated, stream)


def _grid(order: Order, stream: IO[bytes]) -> None:
    scenario = scenario_of(order.saved)
    # Straight from the stored blocks: a national grid is hundreds of megabytes as text.
    for rows in grid_csv(scenario, order.saved.engine_version, rasters.read(order.saved.id, scenario.grid.size)):
        stream.write(rows)


def _stations(order: Order, stream: IO[bytes]) -> None:
    stream.write(stations_csv(scenario_of(order.saved), order.saved.engine_version))


def _kmz(order: Order, stream: IO[bytes]) -> None:
    from errormaps.formats.writers.kmz import write_kmz

    with _opened(order) as evaluated:
        write_kmz(evaluated, stream, order.options["layer"])


def _png(order: Order, stream: IO[bytes]) -> None:
    from errormaps.formats.writers.maps.sheet import write_png

    with _opened(order) as evaluated:
        write_png(evaluated, stream, order.options["layer"])


def _report(order: Order, stream: IO[bytes]) -> None:
    from errormaps.formats.writers.reports.evaluation import write_report

    with _opened(order) as evaluated:
        write_report(evaluated, stream)


def _comparison_report(order: Order, stream: IO[bytes]) -> None:
    from errormaps.formats.writers.reports.comparison import LAYERS_USED, write_comparison_report

    def slim(whole: Evaluated) -> Evaluated:
        layers = {name: whole.error_map.layers[name].copy() for name in LAYERS_USED}
        return replace(whole, error_map=ErrorMap(whole.scenario, layers))

    comparison, members = order.saved, comparisons.evaluations_of(order.saved)
    table = comparisons.table(members)
    with ExitStack() as stack:
        layouts = [slim(stack.enter_context(_opened(order, one))) for one in members]
        write_comparison_report(comparison.name, order.link(comparison), layouts, table, mismatches(members), stream)


def _study_table(order: Order, stream: IO[bytes]) -> None:
    stream.write(study_csv(order.saved.request["body"]["kind"], order.saved.result or {}))


EXPORTS = [
    Export(Evaluation, "raster.tif", TIFF, "Every layer as a GeoTIFF; band 1 is the mean error", _raster),
    Export(Evaluation, "grid.csv", CSV, "Every layer as CSV, a row for each cell", _grid),
    Export(Evaluation, "stations.csv", CSV, "The stations as CSV, for Excel or to import again", _stations, "web"),
    Export(Evaluation, "map.kmz", KMZ, "One layer for Google Earth", _kmz, options=("layer",)),
    Export(Evaluation, "map.png", PNG, "One layer as a map for print", _png, "worker", options=("layer",)),
    Export(Evaluation, "report.pdf", PDF, "Figures, maps, assumptions and stations", _report, "worker"),
    Export(
        Comparison,
        "report.pdf",
        PDF,
        "Figures, maps and differences of the layouts",
        _comparison_report,
        "worker",
        file_name="comparison.pdf",
    ),
    Export(Study, "results.csv", CSV, "The study's figures as CSV", _study_table, "web"),
]
