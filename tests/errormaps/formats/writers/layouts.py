"""Small evaluations to write out."""

import io
from datetime import UTC, datetime

import docx
import pypdfium2

from errormaps.formats.writers.evaluated import Evaluated
from errormaps.formats.writers.reports.evaluation import evaluation_report
from errormaps.formats.writers.reports.pdf import write_pdf
from errormaps.work.summaries import result_json
from locator import Grid, Network, Settings, Station, evaluate
from locator.presets import PRESETS

LINK = "https://toaweb.example/e/0123/"
AWKWARD_NAMES = [r"$\frac{1}{$", "<b>武汉</b> & {nb} $[name]", "Łódź 한국\x0b\u202e", "=1+1", "长" * 200]


def error_map(lat=39.0, lon=116.0, step_deg=0.25, names=(), region=None, grid=None, **settings):
    """The paper's five stations around any centre, by the bound."""
    network = PRESETS["rectangle5"].moved_to(lat, lon).network
    if names:
        network = Network([Station(name, one.lat, one.lon) for name, one in zip(names, network, strict=True)])
    fitted = Grid.around(network)
    grid = grid or Grid.covering(fitted.south, fitted.north, fitted.west, fitted.lons[-1], step_deg)
    return evaluate(network, grid, Settings(method="bound", **settings), region=region)


def evaluated(found, name="Plan"):
    return Evaluated(name, found, result_json(found.summary()), datetime(2025, 3, 4, tzinfo=UTC), "1", LINK)


def written(write, *arguments, **options):
    stream = io.BytesIO()
    write(*arguments, stream=stream, **options)
    return stream.getvalue()


def write_report(evaluation, stream):
    write_pdf(evaluation_report(evaluation), stream)


def docx_text(data):
    """Paragraphs and cells, in the order of reading."""
    texts = docx.Document(io.BytesIO(data)).element.xpath("//w:p")
    return " ".join(" ".join(paragraph.text for paragraph in texts).split())


def pdf_text(data):
    with pypdfium2.PdfDocument(data) as document:
        return " ".join(" ".join(page.get_textpage().get_text_bounded() for page in document).split())
