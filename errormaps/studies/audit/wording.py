"""An audit in sentences. Each figure says whether it is measured, fitted or assumed."""

from django.utils.translation import gettext as _

from errormaps import Json
from errormaps.formats.wording import figures
from errormaps.formats.wording.coverage import measured, measures_of
from errormaps.formats.wording.descriptions import listed, quantity, run_on, with_figure
from errormaps.formats.wording.parts import Part, Sentence, sentences
from errormaps.studies.audit import tables
from errormaps.studies.audit.audited import Audited
from errormaps.studies.audit.quantities import known
from errormaps.studies.studied import region_km2

MOST_NAMED = 8


def show(audited: Audited) -> dict[str, list[Part]]:
    result = audited.result
    shown: dict[str, list[Part]] = {
        "conclusion": [Sentence(_measured(audited), "finding")],
        "measured": [tables.measured(audited), *sentences(_measured_notes(result), "note")],
    }
    if not (checks := result["checks"]):
        shown["conclusion"].append(
            Sentence(_("With the network's stations, an audit also fits the model to it."), "note")
        )
        return shown
    findings = [_fitted(result), _agreement(checks), _doubtful(result), _coverage(audited)]
    shown["conclusion"] += sentences(filter(None, findings), "finding")
    outages = tables.outages(result)
    return shown | {
        "parameters": [tables.parameters(result), *sentences(_parameter_notes(result), "note")],
        "stations": [tables.stations(result), Sentence(_station_note(result), "note"), *[outages] * bool(outages.rows)],
        "checks": sentences(_check_notes(checks), "note"),
        "charts": list(tables.charts(checks)),
        "check_tables": [tables.check_table(checks, by) for by in tables.groupings(checks) if checks[by]],
    }


def limits() -> list[str]:
    return [
        _("Only the figures that are marked as measured are the catalogue's own."),
        _(
            "A catalogue holds only the strokes that were located. Detection efficiency, and the currents of the "
            "strokes that were missed, follow from the model and are not measured."
        ),
    ]


def _measured(audited: Audited) -> str:
    catalogue, whole = audited.result["catalogue"], audited.result["measured"]["whole"]
    period = [" – ".join(dict.fromkeys(catalogue["period"]))] if catalogue["period"] else []
    values = {"count": f"{whole['strokes']:,}", "catalogue": listed([*filter(None, [catalogue["name"]]), *period])}
    if audited.settings["region"]:
        opening = _("Measured: the catalogue (%(catalogue)s) has %(count)s strokes in the region.")
    else:
        opening = _("Measured: the catalogue (%(catalogue)s) has %(count)s strokes.")
    told = {
        "sensors": _("On average %(figure)s sensors reported each."),
        "two_station_fraction": _("Two-station fixes were %(figure)s of them."),
        "median_current_ka": _("Their median current was %(figure)s."),
        "median_ellipse_km": _("The median semi-major axis of their stated ellipses was %(figure)s."),
    }
    if audited.result["measured"]["sensor_count_cap"]:
        told["sensors"] = _("On average at least %(figure)s sensors reported each.")
    found = known([whole["measured"]]).items()
    return run_on(
        [opening % values, *(told[name] % {"figure": one.text(whole["measured"][name])} for name, one in found)]
    )


def _measured_notes(result: Json) -> list[str]:
    measured = result["measured"]
    notes = [
        _("These are of the strokes that were located. Where the median current is high, weak ones may be missing."),
        _("A figure that rests on few strokes, or on one storm, says little. A map leaves out cells with under five."),
    ]
    if cap := measured["sensor_count_cap"]:
        notes.append(_("This catalogue counts %(cap)s sensors or more as %(cap)s.") % {"cap": cap})
    if measured["whole"]["measured"]["median_ellipse_km"] is not None:
        notes.append(_("An ellipse is the processor's own estimate of its error, not ground truth."))
    return notes


def _fitted(result: Json) -> str:
    values = {one["name"]: one for one in result["parameters"]}

    def worded(name: str, which: str = "value") -> str:
        return quantity(name, values[name][which])

    threshold, current = "detection.threshold_ka", "detection.median_ka"
    if not values[threshold]["fitted"]:
        return ""
    told = [
        _(
            "Fitted: a typical station hears strokes of %(threshold)s from 100 km, and the median current of all "
            "strokes, located or not, is %(current)s."
        )
        % {"threshold": worded(threshold), "current": worded(current)}
    ]
    if values[threshold]["assumed"] is None:
        return run_on([*told, _("It was assumed that every station in range hears every stroke.")])
    assumed = {"threshold": worded(threshold, "assumed"), "current": worded(current, "assumed")}
    return run_on([*told, _("The assumed values were %(threshold)s and %(current)s.") % assumed])


def _agreement(checks: Json) -> str:
    fitted, assumed, told = checks["fitted"], checks["assumed"], []
    if fitted["sensor_correlation"] is not None:
        sentence = _("The fitted number of sensors of a stroke has a correlation of %(fitted)s with the real one.")
        told.append(sentence % {"fitted": figures.fixed(fitted["sensor_correlation"], 2)})
    if (within := fitted["ellipses_within_tolerance"]) is not None:
        sentence = _(
            "Of the ellipses, %(fitted)s are within 30%% of those stated; with the assumed sensors, %(assumed)s."
        )
        told.append(
            sentence
            % {"fitted": figures.percent(within), "assumed": figures.percent(assumed["ellipses_within_tolerance"])}
        )
    left_out = {
        "days": _("Checked on days left out of the fit."),
        "hours": _("Checked on hours left out of the fit."),
        "strokes": _("Checked on strokes left out of the fit."),
    }
    return run_on([left_out[checks["left_out"]], *told]) if told else ""


def _doubtful(result: Json) -> str:
    named = [with_figure(row["name"], tables.findings_of(row)) for row in result["stations"] if tables.is_doubtful(row)]
    if all("untested" in row["findings"] for row in result["stations"]):
        return ""
    if not named:
        return (
            _("No station was found to be down, deaf or overloaded.")
            if result["by_name"]
            else _("No station was found to be down or deaf.")
        )
    return _("Stations to inspect: %(stations)s.") % {
        "stations": listed(named[:MOST_NAMED] + ["…"] * (len(named) > MOST_NAMED))
    }


def _coverage(audited: Audited) -> str:
    assert audited.scenario
    settings, area_km2 = audited.scenario.settings, region_km2(audited.scenario)
    before, after = (measured(audited.result[name][0], area_km2) for name in ("before_coverage", "coverage"))
    measure = measures_of([after], whole_map=False)[0]
    sentence = _("Modelled with the fitted sensors, %(measure)s is %(fitted)s.")
    sentence %= {"measure": measure.phrase(after["threshold_km"], settings), "fitted": measure.text(after)}
    if audited.settings["detection"]:
        assumed = _("With the assumed ones it is %(figure)s.")
    else:
        assumed = _("With the assumed ones, and no efficiency asked of them, it is %(figure)s.")
    return run_on([sentence, assumed % {"figure": measure.text(before)}])


def _parameter_notes(result: Json) -> list[str]:
    values = {"count": f"{result['strokes_fitted']:,}", "groups": result["checks"]["groups"]}
    if result["by_name"]:
        basis = _("Fitted to %(count)s strokes, with the sensors that reported each.")
    else:
        basis = _("Fitted to %(count)s strokes, with only the number of sensors that reported each.")
    intervals = {
        "days": [_("The intervals are at 90%%, from fitting again without each of %(groups)s groups of days.")],
        "hours": [_("The intervals are at 90%%, from fitting again without each of %(groups)s groups of hours.")],
        "strokes": [],
    }
    typical = _("The threshold and the uptime are the median station's, and apply to any station that is added.")
    kept = _("A value is kept as it was assumed where the file cannot tell it.")
    return [run_on([*(text % values for text in [basis, *intervals[result["checks"]["left_out"]]]), kept, typical])]


def _station_note(result: Json) -> str:
    if result["by_name"]:
        return _(
            "Thresholds and uptimes are fitted. The last two columns are shares of the strokes that the other "
            "stations would have located without this one."
        )
    return _(
        "Thresholds and uptimes are fitted, from counts of sensors alone. A station has values of its own only "
        "where it clearly differs, and close neighbours can be mistaken for each other."
    )


def _check_notes(checks: Json) -> list[str]:
    note = _(
        "Each of these %(count)s strokes is set against a fit that did not use it. By distance, by district and in "
        "the maps, a model knows only where the strokes fell. By current, it knows their currents too."
    )
    return [
        run_on([note % {"count": f"{checks['whole']['strokes']:,}"}, _("No catalogue measures detection efficiency.")])
    ]
