import io
import re

import docx
import numpy as np
import pypdfium2
import pytest
from django.utils import translation
from docx.oxml.ns import qn
from hypothesis import given, settings
from hypothesis import strategies as st

from errormaps.formats.wording import figures
from errormaps.formats.writers.fonts import drawable, width_pt, wrapped
from errormaps.formats.writers.reports.evaluation import evaluation_report
from errormaps.formats.writers.reports.word import write_docx
from locator import Catalogue, Detection, Grid, Network, Region, Settings, Station, Terrain, Vhf, evaluate
from tests.errormaps.formats.writers.layouts import (
    AWKWARD_NAMES,
    LINK,
    docx_text,
    error_map,
    evaluated,
    pdf_text,
    write_report,
    written,
)

REGION = Region.from_geojson({"type": "Polygon", "coordinates": [[[114, 38], [119, 38], [119, 41], [114, 38]]]})


def test_a_report_has_the_figures_assumptions_warnings_and_names_as_typed(caplog):
    found = error_map(names=AWKWARD_NAMES, region=REGION)
    data = written(write_report, evaluated(found, "Plan {nb} **B**"))
    text, strict, wide = pdf_text(data), found.coverage(1), found.coverage(5)
    assert (strict.clipped, wide.clipped) == (False, True)
    region_km2 = found.summary()["region"]["area_km2"]
    for one, sign in ((strict, ""), (wide, "≥ ")):
        inside = f"under {one.threshold_km} km {one.region_fraction:.1%} {one.region_fraction * region_km2:,.0f}"
        assert f"{inside} {sign}{one.area_km2:,.0f} {sign}{one.equivalent_radius_km:.1f}" in text
    for words in ("Plan {nb} **B**", LINK, "engine version 1", "Terrain, ground conductivity", *AWKWARD_NAMES[:2]):
        assert words in text
    assert str(found.warnings()[0]) in text
    assert "Łódź □□" in text
    assert text.count("长") == 200
    assert "missing the following glyphs" not in caplog.text
    assert len(re.findall(rb"/FontFile\d", data)) == len(re.findall(rb"/Type /FontDescriptor", data)) > 0


def test_a_chinese_report_marks_detection_defaults_as_assumed():
    found = error_map(-17, 179.5, detection=Detection(threshold_ka=3))
    with translation.override("zh-hans"):
        text = pdf_text(written(write_report, evaluated(found, "")))
    for words in ("5 站方案", "等效半径", "15 kA（假设值）", "地面电导率", "探测效率不低于 80%"):
        assert words in text
    assert "3 kA（假设值）" not in text
    assert "□" not in text


def test_two_thousand_stations_are_all_listed_inside_the_margins():
    places = np.random.default_rng(0).uniform((30, 110), (36, 118), (2000, 2))
    network = Network([Station(f"N{number}", *place) for number, place in enumerate(places)])
    data = written(write_report, evaluated(evaluate(network, Grid(30, 36, 110, 118, 1), Settings(method="bound"))))
    assert len(set(re.findall(r"\bN\d+\b", pdf_text(data)))) == 2000
    with pypdfium2.PdfDocument(data) as document:
        for page in (document[0], document[2], document[len(document) - 1]):
            ink = np.asarray(page.render(0.5).to_pil().convert("L")) < 250
            assert ink.sum() == ink[20:-10, 25:-25].sum() > 0


@settings(derandomize=True, deadline=None, max_examples=100)
@given(st.text("Wi 测站，。（“≥km²\n한", max_size=80), st.integers(20, 200))
def test_wrapping_loses_nothing_and_keeps_to_the_width(text, room_pt):
    lines = wrapped(text, 10, room_pt)
    assert "".join(lines).replace(" ", "") == drawable(text).replace(" ", "")
    assert all(width_pt(line, 10) <= room_pt + 1e-9 for line in lines)


def test_no_chinese_line_starts_with_a_stop():
    assert wrapped("测站测站。布局", 10, 41) == ["测站测", "站。布局"]


@pytest.mark.parametrize(
    ("share", "text"), [(0.99996, "> 99.9%"), (1 - 1e-12, "100.0%"), (1e-5, "< 0.1%"), (0, "0.0%")]
)
def test_a_share_never_rounds_to_all_or_nothing(share, text):
    assert figures.percent(share) == text


HILL = Terrain(3000 * np.hanning(60)[:, None] * np.hanning(60), 37, 114, 0.07, name="hills.tif")
STORMS = Catalogue(*np.random.default_rng(0).normal((39, 117), 0.6, (4000, 2)).T, name="2024.txt")


@pytest.mark.parametrize(
    ("settings", "stored", "said", "unsaid"),
    [
        ({}, {}, ["Terrain, ground conductivity and"], ["corrects none", "Bias", "strokes per"]),
        (
            {"conductivity_s_per_m": 0.003},
            {"terrain": HILL, "catalogue": STORMS},
            ["Terrain: hills.tif", "0.003 S/m", "corrects none", "Ground height", "Bias", "undercounts", "per km²"],
            ["Terrain, ground", "Terrain and the", "Ground conductivity and the"],
        ),
        (
            {"source_altitude_km": 7, "vhf": Vhf(), "max_vertical_error_km": 0.8, "min_stations": 5},
            {},
            ["Source altitude: 7 km", "vertical error within 800 m", "West Texas", "Lowest altitude", "No hill"],
            ["height of the source", "hears every stroke", "corrects none"],
        ),
    ],
    ids=["plain", "ground", "aloft"],
)
def test_a_report_says_what_is_true_of_its_scenario_and_nothing_else(settings, stored, said, unsaid):
    plain = error_map(step_deg=0.5)
    found = evaluate(plain.scenario.network, plain.grid, Settings(method="bound", **settings), region=REGION, **stored)
    text = docx_text(written(write_docx, evaluation_report(evaluated(found))))
    assert [words for words in said if words not in text] == []
    assert [words for words in unsaid if words in text] == []
    if stored:
        share = found.coverage(1).stroke_fraction
        assert f"Of the recorded strokes, {share:.1%} fell in places that the model counts as covered." in text


def test_a_word_report_has_real_headings_and_tables_a_chinese_font_and_names_as_typed():
    with translation.override("zh-hans"):
        data = written(write_docx, evaluation_report(evaluated(error_map(names=AWKWARD_NAMES), "<w:p>&\x00")))
    document = docx.Document(io.BytesIO(data))
    assert document.core_properties.title.strip() == "<w:p>&"
    assert next(one.text for one in document.paragraphs if one.style.name == "Heading 1") == "结论"
    stations = document.tables[-1]
    assert [row.cells[1].text.strip() for row in stations.rows[1:]] == [
        *AWKWARD_NAMES[:2],
        "Łódź 한국",
        *AWKWARD_NAMES[3:],
    ]
    assert stations._tbl.xpath("w:tr[1]/w:trPr/w:tblHeader")
    assert len(document.inline_shapes) == 1
    for name in ("Normal", "Heading 1", "Table Text"):
        fonts = document.styles[name].element.rPr.rFonts
        assert (fonts.get(qn("w:eastAsia"))[:3], fonts.get(qn("w:eastAsiaTheme"))) == ("Sim", None)


@pytest.mark.parametrize(
    ("write", "values", "text"),
    [
        (figures.percent, [0.8125], "81.3%"),
        (figures.points, [0.8234, 0.8246], "+0.2 points"),
        (figures.points, [0.823, 0.738], "−8.5 points"),
        (figures.distance, [0.5], "500 m"),
        (figures.distance, [0.99951], "1 km"),
        (figures.distance, [0.00812345], "8.12 m"),
        (figures.square_km, [1234.5], "1,235 km²"),
        (figures.square_km, [0.004], "0.004 km²"),
        (figures.square_km_change, [1000.4, 2000.6], "+1,001 km²"),
    ],
)
def test_figures_round_as_a_reader_would(write, values, text):
    assert write(*values) == text
