"""The parts that both kinds of report have."""

from collections.abc import Sequence
from datetime import UTC, datetime

from django.utils.translation import gettext as _

from errormaps.formats.writers.descriptions import assumptions, label_of, method_paragraphs, pair, settings_in_words
from errormaps.formats.writers.evaluated import SOFTWARE, Evaluated
from errormaps.formats.writers.figures import MISSING, exact
from errormaps.formats.writers.maps.canvas import MUTED
from errormaps.formats.writers.reports.document import ACCENT, SMALL_PT, Document
from locator import Network
from locator.inputs.parameters import PARAMETERS, SENSOR_FIELDS


def start_report(kind: str, title: str, created: datetime, link: str, layouts: Sequence[Evaluated]) -> Document:
    document = Document(title)
    document.paragraph(kind, 10, ACCENT, after_pt=0)
    document.paragraph(title, 20 if len(title) < 60 else 14, after_pt=2)
    engines = ", ".join(dict.fromkeys(layout.engine_version for layout in layouts))
    origin = _("Evaluated on %(date)s with engine version %(engine)s. Written by %(software)s.")
    origin %= {"date": f"{created.astimezone(UTC):%Y-%m-%d %H:%M} UTC", "engine": engines, "software": SOFTWARE}
    document.paragraph(origin, SMALL_PT, MUTED, after_pt=0)
    if link:
        document.paragraph(pair(_("Interactive map"), link), SMALL_PT, ACCENT, after_pt=0, link=link)
    return document


def method_and_settings(document: Document, layouts: Sequence[Evaluated], headings: Sequence[str]) -> None:
    scenarios = [layout.scenario for layout in layouts]
    document.heading(_("Method"))
    for paragraph in method_paragraphs(scenarios):
        document.paragraph(paragraph)
    document.heading(_("Assumptions and limits"))
    document.bullets(assumptions(scenarios))

    columns = [settings_in_words(scenario) for scenario in scenarios]
    if len(columns) > 1 and all(column == columns[0] for column in columns):
        columns, headings = columns[:1], [_("All layouts")]
    rows = [
        [label, *(column[field][1] or MISSING for column in columns)]
        for field, (label, _value) in columns[0].items()
        if any(column[field][1] for column in columns)
    ]
    document.heading(_("Settings"), keep_pt=17 * (len(rows) + 1))
    shares = [1.4 if len(columns) > 2 else 1, *[1] * len(columns)]
    document.listing([[_("Setting"), *headings], *rows], shares, "L" * len(shares), 9 if len(columns) < 3 else SMALL_PT)


def station_list(document: Document, heading: str, network: Network) -> None:
    """Every station, with a column for each value that any of them sets for itself."""
    own = [field for field in SENSOR_FIELDS if any(getattr(station, field) is not None for station in network)]
    header = ["#", _("Name"), _("Latitude (°)"), _("Longitude (°)")]
    header += [f"{label_of(field)} ({PARAMETERS[field].unit})" for field in own]
    rows = [
        [
            str(number),
            station.name,
            *(f"{degrees:.5f}".replace("-", "−") for degrees in (station.lat, station.lon)),
            *(MISSING if (value := getattr(station, field)) is None else exact(value) for field in own),
        ]
        for number, station in enumerate(network, start=1)
    ]
    document.heading(heading, keep_pt=140)
    shares = [32, 150, 70, 70, *[60] * len(own)]
    document.listing([header, *rows], shares, "RLRR" + "R" * len(own), 9 if len(rows) < 40 and not own else SMALL_PT)
    note = _("Coordinates are WGS-84. A dash means that the station takes the layout's setting.")
    document.paragraph(note if own else _("Coordinates are WGS-84."), SMALL_PT, MUTED)
