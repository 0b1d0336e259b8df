"""A figure is the same on the page, in the PDF, in the Word file and in the CSV files."""

import csv
import re

import pytest
import shapely

from tests.errormaps.formats.writers.layouts import docx_text, pdf_text

PARTS = {"西区": (113.5, 37, 116, 41), "东区": (116, 37, 119, 41)}
DISTRICTS = [{"name": name, "geometry": shapely.box(*box).__geo_interface__} for name, box in PARTS.items()]
CANDIDATES = [{"name": f"候选{n}", "lat": 37.4 + 1.6 * (n // 2), "lon": 113.7 + 5 * (n % 2)} for n in range(6)]
# A worker loads matplotlib and the fonts for its first document.
DOCUMENT_MS = 180_000
FIGURE = r"[+−±]?\d[\d,.]*"


def squeezed(text):
    return re.sub(r"\s", "", text)


def bare(text):
    """A page has units in its cells, and a document in its headings."""
    return re.sub("(?<=\\d)(km²|m|个百分点)", "", squeezed(text))


def table(page, label):
    """Each row's cells, by the first line of its heading."""
    rows = page.get_by_role("table", name=label, exact=True).locator("tbody tr:not(.under):not(.choices tr)")
    cells = rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.innerText))")
    assert cells
    return {first.splitlines()[0]: [squeezed(cell) for cell in rest] for first, *rest in cells}


def number(text):
    return float(re.search(FIGURE, text)[0].replace(",", "").replace("−", "-").replace("±", ""))


def downloads(visitor, *names):
    """The texts of the two documents, then the rows of the CSV files that the menu has under these names."""
    visitor.press("下载")

    def fetched(label):
        with visitor.page.expect_download(timeout=DOCUMENT_MS) as started:
            visitor.page.locator("dialog .choice").filter(has=visitor.page.get_by_text(label, exact=True)).click()
        return started.value.path().read_bytes()

    documents = [squeezed(pdf_text(fetched("报告"))), squeezed(docx_text(fetched("报告（Word）")))]
    return documents, *(list(csv.DictReader(fetched(name).decode("utf-8-sig").splitlines())) for name in names)


@pytest.fixture
def reader(new_visitor):
    return new_visitor(locale="zh-CN")


def test_a_study_and_its_baseline_read_the_same_everywhere(reader, layout):
    page, settings = reader.page, {"method": "bound", "thresholds_km": [0.5], "districts": DISTRICTS}
    body = {"kind": "optimise", "add": 2, "stations": layout["stations"], "candidates": CANDIDATES}
    study = reader.post("studies", body | {"settings": settings})
    reader.open(f"/s/{study['id']}/")
    sites, districts = (table(page, label) for label in ("新增测站（按建议建站顺序）", "各分区"))
    (before, area_before), *built = sites.values()
    critical = page.locator("[data-key=before], [data-key=after]").locator("tbody tr").all_inner_texts()
    findings = page.locator(".finding").all_inner_texts()
    documents, steps, by_district = downloads(reader, "研究结果数据", "各分区")

    shares, gains = (
        [number(part) for part in parts] for parts in zip(*(row[0].split("%") for row in built), strict=True)
    )
    assert number(before) < shares[-1] < 100
    assert (len(critical), len(findings)) == (12, 4)
    for text in map(bare, documents):
        for row in [*findings, *critical, *map("".join, sites.values())]:
            assert bare(row) in text
        for name, cells in districts.items():
            assert re.search(f"{name}{FIGURE}{re.escape(bare(''.join(cells)))}", text)

    def column(rows, heading):
        return [float(row[heading]) for row in rows if row[heading]]

    assert column(steps, "区域覆盖率 (%)") == [number(before), *shares]
    assert column(steps, "区域覆盖率：变化 (个百分点)") == gains
    assert column(steps, "覆盖面积 (km²)")[::2] == [number(area_before), number(built[-1][1].split("km")[0])]
    for name, (first, second, _) in districts.items():
        rows = [row for row in by_district if row["分区"] == name]
        assert column(rows, "误差小于 500 m 占比 (%)") == [number(first), number(second)]

    # The same network evaluated by itself.
    reader.open(f"/e/{reader.post('evaluations', {'stations': layout['stations'], **settings})['id']}/")
    card, alone = squeezed(page.locator(".coverage").inner_text()), table(page, "各分区")
    assert before in card
    assert f"覆盖面积{area_before}" in card
    for text in map(bare, downloads(reader)[0]):
        assert bare(f"小于500m{before}{area_before}") in text
        for name, (share, verdict, median, size) in alone.items():
            assert share == districts[name][0]
            # A document's column has one unit.
            metres = f"{1000 * number(median):,.0f}" if median.endswith("km") else median
            assert bare(f"{name}{share}{verdict}{metres}{size}") in text
