"""An audit's tables, and those that are drawn as charts."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from errormaps import Json
from errormaps.formats.spreadsheets import heading_of
from errormaps.formats.wording import figures
from errormaps.formats.wording.descriptions import label_of, listed, pair, quantity
from errormaps.formats.wording.parts import Cell, FigureTable
from errormaps.studies.audit.audited import Audited
from errormaps.studies.audit.quantities import SOURCES, known
from locator.inputs.parameters import PARAMETERS

FINDINGS = {
    "down": gettext_noop("down throughout"),
    "was_down": gettext_noop("was down"),
    "deaf": gettext_noop("deaf to weak strokes"),
    "intermittent": gettext_noop("often silent"),
    "overloaded": gettext_noop("overloaded by strong strokes"),
    "untested": gettext_noop("too few strokes in reach"),
}
# A band with fewer strokes is in the table, but would only make a chart jump.
CHARTED_STROKES = 20


def measured(audited: Audited) -> FigureTable:
    found = audited.result["measured"]
    groups = [*found["districts"], found["whole"]]
    quantities = known([group["measured"] for group in groups])
    whole = _("Whole region") if audited.settings["region"] else _("Whole catalogue")
    rows = [
        [
            whole if group["key"] is None else group["key"],
            _count(group["strokes"]),
            *(_number(one.number(group["measured"][name])) for name, one in quantities.items()),
        ]
        for group in groups
    ]
    header = [_("District") if found["districts"] else "", _("Strokes"), *(one.heading for one in quantities.values())]
    return FigureTable("", header, rows, "measured")


def parameters(result: Json) -> FigureTable:
    def worded(name: str, value: float | None) -> str:
        return _(PARAMETERS[name].blank or gettext_noop("not used")) if value is None else quantity(name, value)

    rows = [
        [
            label_of(name := one["name"]),
            worded(name, one["assumed"]),
            worded(name, one["value"]),
            _span(*(worded(name, end) for end in one["interval"])) if one["interval"] else figures.MISSING,
            _("fitted") if one["fitted"] else Cell(_("kept"), tone="muted"),
        ]
        for one in result["parameters"]
    ]
    header = [_("Setting"), _("Assumed"), _("In the fitted plan"), _("Interval"), _("Source")]
    return FigureTable("", header, rows, "parameters")


def stations(result: Json) -> FigureTable:
    shares = {"availability": label_of("availability")}
    if result["by_name"]:
        shares |= {"reported_fraction": _("Reported, measured"), "expected_fraction": _("Expected of a typical sensor")}
    rows = [
        [
            row["name"],
            Cell(findings_of(row) or figures.MISSING, tone="bad" if is_doubtful(row) else "muted"),
            _number(figures.exact(row["threshold_ka"]) if row["threshold_ka"] else figures.MISSING),
            *(_number(figures.percent(row[field]).removesuffix("%")) for field in shares),
        ]
        for row in result["stations"]
    ]
    header = [_("Station"), _("Finding"), heading_of(label_of("threshold_ka"), "kA")]
    return FigureTable("", [*header, *(heading_of(label, "%") for label in shares.values())], rows, "stations")


def findings_of(station: Json) -> str:
    return listed([_(FINDINGS[finding]) for finding in station["findings"]])


def is_doubtful(station: Json) -> bool:
    return bool(set(station["findings"]) - {"untested"})


def outages(result: Json) -> FigureTable:
    rows = [
        [row["name"], *(outage[end][:16].replace("T", " ") for end in ("start", "end"))]
        for row in result["stations"]
        for outage in row["outages"]
    ]
    header = [_("Station"), _("First stroke missed"), _("Last stroke missed")]
    return FigureTable(_("When stations were down, by the catalogue's clock"), header, rows, "outages")


def groupings(checks: Json) -> dict[str, str]:
    """The heading of each one's first column."""
    from_centre = checks["distance_from"] == "centre"
    distance = _("Distance from the centre") if from_centre else _("Distance from the nearest station")
    return {
        "by_distance": heading_of(distance, "km"),
        "by_current": heading_of(_("Peak current"), "kA"),
        "by_district": _("District"),
    }


def check_table(checks: Json, by: str) -> FigureTable:
    quantities, rows = known([checks["whole"]["measured"]]), list[list[Cell | str]]()
    if by == "by_current":
        del quantities["median_current_ka"]
    for check in checks[by]:
        cells = [" / ".join(one.number(check[source][name]) for source in SOURCES) for name, one in quantities.items()]
        if by != "by_current":
            efficiencies = (check[f"{source}_efficiency"] for source in ("fitted", "assumed"))
            cells.append(
                " / ".join([figures.MISSING, *(figures.percent(one).removesuffix("%") for one in efficiencies)])
            )
        rows.append([_band(check["key"]), _count(check["strokes"]), *cells])
    header = [groupings(checks)[by], _("Strokes"), *(one.heading for one in quantities.values())]
    header += [heading_of(_("Detection efficiency"), "%")] * (by != "by_current")
    titles = {"by_distance": _("By distance"), "by_current": _("By peak current"), "by_district": _("By district")}
    return FigureTable(pair(titles[by], _("measured / fitted / assumed")), header, rows, by)


def charts(checks: Json) -> list[FigureTable]:
    """The first column runs across, and each other is a line."""
    found = []
    for by, left_out in (("by_distance", ()), ("by_current", ("median_current_ka",))):
        for name, one in known([checks["whole"]["measured"]]).items():
            bands = [band for band in checks[by] if band["strokes"] >= CHARTED_STROKES]
            bands = [band for band in bands if None not in (band["measured"][name], band["fitted"][name])]
            if name in ("two_station_fraction", *left_out) or len(bands) < 2:
                continue
            sources = [source for source in SOURCES if all(band[source][name] is not None for band in bands)]
            rows = [
                [
                    Cell(_band(band["key"]), band["middle"]),
                    *(Cell(one.text(band[source][name]), band[source][name]) for source in sources),
                ]
                for band in bands
            ]
            header = [groupings(checks)[by], *(_(SOURCES[source]) for source in sources)]
            found.append(FigureTable(one.heading, header, rows, f"{name}_{by}"))
    return found


def _band(key: str | Sequence[float]) -> str:
    if isinstance(key, str):
        return key
    return f"≥ {figures.exact(key[0])}" if key[1] is None else "–".join(map(figures.exact, key))


def _span(low: str, high: str) -> str:
    """With the unit once."""
    return f"{low.split(' ')[0].rstrip('°%')}–{high}"


def _count(count: int) -> Cell:
    return Cell(f"{count:,}", count)


def _number(text: str) -> Cell:
    """Its value is the figure as it is shown, so that a spreadsheet agrees with the page."""
    return Cell(text, None if text[0] in f"<>{figures.MISSING}" else float(text.replace(",", "")))
