"""The downloads of evaluations and comparisons. Each one's route, schema, making and caching follow from its line.

Each function imports its writer, since matplotlib and GDAL would add seconds to the server's start.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO, TYPE_CHECKING, Any

from django.utils import timezone

from errormaps import Json
from errormaps.formats.writers.figure_tables import districts_csv
from errormaps.formats.writers.tables import grid_csv, stations_csv
from errormaps.models import Comparison, Evaluation, Saved
from errormaps.store import rasters
from errormaps.work import documents
from errormaps.work.evaluations import scenario_of

if TYPE_CHECKING:
    from errormaps.formats.writers.reports.content import Report

TIFF, CSV, PNG, PDF = "image/tiff", "text/csv", "image/png", "application/pdf"
GEOJSON = "application/geo+json"
KMZ = "application/vnd.google-earth.kmz"
GPKG = "application/geopackage+sqlite3"
DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"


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
    job_kind: str = ""  # where it needs a queue and a time limit of its own


def _raster(order: Order, stream: IO[bytes]) -> None:
    from errormaps.formats.writers.geotiff import write_geotiff

    with documents.open_evaluated(order.saved, order.link) as evaluated:
        write_geotiff(evaluated, stream)


def _grid(order: Order, stream: IO[bytes]) -> None:
    scenario = scenario_of(order.saved)
    # Straight from the stored blocks: a national grid is hundreds of megabytes as text.
    runs = rasters.read(order.saved.id, scenario.grid.size)
    for rows in grid_csv(scenario, order.saved.engine_version, runs, worded=order.options["worded"]):
        stream.write(rows)


def _stations(order: Order, stream: IO[bytes]) -> None:
    stream.write(stations_csv(scenario_of(order.saved), order.saved.engine_version, worded=order.options["worded"]))


def _kmz(order: Order, stream: IO[bytes]) -> None:
    from errormaps.formats.writers.kmz import write_kmz

    with documents.open_evaluated(order.saved, order.link) as evaluated:
        write_kmz(evaluated, stream, order.options["layer"])


def _geopackage(order: Order, stream: IO[bytes]) -> None:
    from errormaps.formats.writers.geopackage import write_geopackage

    with documents.open_evaluated(order.saved, order.link) as evaluated:
        write_geopackage(evaluated, stream, order.options["layer"])


def _png(order: Order, stream: IO[bytes]) -> None:
    from errormaps.formats.writers.maps.sheet import write_png

    with documents.open_evaluated(order.saved, order.link) as evaluated:
        write_png(evaluated, stream, order.options["layer"], clipped=order.options["clip"])


def _districts(order: Order, stream: IO[bytes]) -> None:
    stream.write(districts_csv(documents.districts_of(order.saved), worded=order.options["worded"]))


def reports(model: type[Saved], summary: str, stem: str, report_of: Callable[[Order], "Report"]) -> list[Export]:
    def local_report(order: Order) -> "Report":
        with timezone.override(order.options.get("time_zone")):
            return report_of(order)

    def pdf(order: Order, stream: IO[bytes]) -> None:
        from errormaps.formats.writers.reports.pdf import write_pdf

        write_pdf(local_report(order), stream)

    def docx(order: Order, stream: IO[bytes]) -> None:
        from errormaps.formats.writers.reports.word import write_docx

        write_docx(local_report(order), stream)

    return [
        Export(model, "report.pdf", PDF, summary, pdf, "worker", ("time_zone",), f"{stem}.pdf"),
        Export(
            model, "report.docx", DOCX, f"{summary}, to edit in Word", docx, "worker", ("time_zone",), f"{stem}.docx"
        ),
    ]


def _evaluation_report(order: Order) -> "Report":
    return documents.evaluation_report(order.saved, order.link)


def _comparison_report(order: Order) -> "Report":
    return documents.comparison_report(order.saved, order.link)


WORDED = ("worded",)
EXPORTS = [
    Export(Evaluation, "raster.tif", TIFF, "Every layer as a GeoTIFF; band 1 is the mean error", _raster),
    Export(Evaluation, "grid.csv", CSV, "Every layer as CSV, a row for each cell", _grid, options=WORDED),
    Export(Evaluation, "stations.csv", CSV, "The stations, for Excel or to import again", _stations, "web", WORDED),
    Export(Evaluation, "districts.csv", CSV, "Each district's figures", _districts, "web", WORDED),
    Export(Evaluation, "layers.gpkg", GPKG, "One layer and the plan, for GIS", _geopackage, options=("layer",)),
    Export(Evaluation, "map.kmz", KMZ, "One layer for Google Earth", _kmz, options=("layer",)),
    Export(Evaluation, "map.png", PNG, "One layer as a map for print", _png, "worker", options=("layer", "clip")),
    *reports(Evaluation, "Figures, maps, assumptions and stations", "report", _evaluation_report),
    Export(Comparison, "districts.csv", CSV, "Each district's figures in each layout", _districts, "web", WORDED),
    *reports(Comparison, "Figures, maps and differences of the layouts", "comparison", _comparison_report),
]
