"""Every download. Its route, its place in the schema, its making by a worker and its caching follow from its line.

Each function imports its writer, since matplotlib and GDAL would add seconds to the server's start.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO, Any

from errormaps import Json
from errormaps.formats.writers.figure_tables import districts_csv, study_csv, worded_study_csv
from errormaps.formats.writers.tables import grid_csv, stations_csv
from errormaps.models import Comparison, Evaluation, Saved, Study
from errormaps.store import rasters
from errormaps.work import documents
from errormaps.work.evaluations import scenario_of

TIFF, CSV, PNG, PDF = "image/tiff", "text/csv", "image/png", "application/pdf"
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


def _pdf(order: Order, stream: IO[bytes]) -> None:
    from errormaps.formats.writers.reports.pdf import write_pdf

    write_pdf(documents.report_of(order.saved, order.link), stream)


def _docx(order: Order, stream: IO[bytes]) -> None:
    from errormaps.formats.writers.reports.word import write_docx

    write_docx(documents.report_of(order.saved, order.link), stream)


def _districts(order: Order, stream: IO[bytes]) -> None:
    stream.write(districts_csv(documents.districts_of(order.saved), worded=order.options["worded"]))


def _study_table(order: Order, stream: IO[bytes]) -> None:
    if order.options["worded"]:
        stream.write(worded_study_csv(documents.without_maps(order.saved)))
    else:
        stream.write(study_csv(order.saved.request["body"]["kind"], order.saved.result))


def _reports(model: type[Saved], summary: str, stem: str) -> list[Export]:
    return [
        Export(model, "report.pdf", PDF, summary, _pdf, "worker", file_name=f"{stem}.pdf"),
        Export(model, "report.docx", DOCX, f"{summary}, to edit in Word", _docx, "worker", file_name=f"{stem}.docx"),
    ]


WORDED = ("worded",)
EXPORTS = [
    Export(Evaluation, "raster.tif", TIFF, "Every layer as a GeoTIFF; band 1 is the mean error", _raster),
    Export(Evaluation, "grid.csv", CSV, "Every layer as CSV, a row for each cell", _grid, options=WORDED),
    Export(Evaluation, "stations.csv", CSV, "The stations, for Excel or to import again", _stations, "web", WORDED),
    Export(Evaluation, "districts.csv", CSV, "Each district's figures", _districts, "web", WORDED),
    Export(Evaluation, "layers.gpkg", GPKG, "One layer and the plan, for GIS", _geopackage, options=("layer",)),
    Export(Evaluation, "map.kmz", KMZ, "One layer for Google Earth", _kmz, options=("layer",)),
    Export(Evaluation, "map.png", PNG, "One layer as a map for print", _png, "worker", options=("layer", "clip")),
    *_reports(Evaluation, "Figures, maps, assumptions and stations", "report"),
    Export(Comparison, "districts.csv", CSV, "Each district's figures in each layout", _districts, "web", WORDED),
    *_reports(Comparison, "Figures, maps and differences of the layouts", "comparison"),
    Export(Study, "results.csv", CSV, "The study's figures as CSV", _study_table, "web", WORDED),
    Export(Study, "districts.csv", CSV, "Each district's figures before and after", _districts, "worker", WORDED),
    *_reports(Study, "The study's conclusion, maps, figures and assumptions", "report"),
]
