"""From a station file to the director's document, in Chinese, as the guide's first section tells it."""

import docx
import pypdfium2
from playwright.sync_api import expect

from tests.browser import practice

# It only bounds a failure. The worker may still be compiling kernels.
SLOW_MS = 200_000


def bureau_file(path):
    """As provincial lists come: GBK, no headings, and degrees and minutes packed together."""
    lines = []
    for number, row in enumerate(practice.station_list("zh-CN").splitlines()[1:], start=57001):
        name, *degrees = row.split(",")
        lat, lon = ("{}{:02}".format(*divmod(round(60 * float(text)), 60)) for text in degrees)
        lines.append(f"湖北,{number},{name},{lat},{lon}")
    path.write_text("\n".join(lines), encoding="gbk")
    return path


def download(visitor, extension):
    with visitor.page.expect_download(timeout=SLOW_MS) as started:
        visitor.page.locator("dialog .choice", has_text=extension).click()
    assert "湖北省" in started.value.suggested_filename
    return started.value.path()


def test_a_planner_answers_the_directors_three_questions_in_one_document(new_visitor, tmp_path):
    planner = new_visitor(locale="zh-CN")
    page = planner.page
    planner.open("/")
    planner.press("导入或粘贴")
    page.locator("dialog input[type=file]").set_input_files(bureau_file(tmp_path / "hubei.csv"))
    planner.press("采用")
    province = page.get_by_role("button", name="湖北省 含 17 个分区")
    province.wait_for()
    planner.assert_accessible()
    page.get_by_role("group", name="这是哪一类站网？").get_by_role("button", name="业务站网").click()
    province.click()
    expect(page.locator("#questions .question")).to_have_count(0)
    planner.press("按站名")
    page.fill("dialog textarea", practice.names_with_sensors("zh-CN"))
    planner.press("只启用这些")
    expect(page.locator("#station-count")).to_have_text("13/20")
    page.get_by_label("目标误差").select_option(label="500 m")
    # The one step that a planner leaves out: it keeps the test quick.
    page.click("#settings-tab")
    page.locator("summary", has_text="高级").click()
    planner.enter("模拟次数", "100")

    planner.evaluate()
    expect(page.locator(".coverage h3").first).to_have_text("误差小于 500 m")
    today = page.locator(".coverage .headline strong").first.inner_text()
    assert 80 < float(today.strip("%")) < 85
    expect(page.locator("table.districts tbody tr")).to_have_count(17)
    expect(page.locator("table.districts tbody th").first).to_have_text("黄冈市")

    page.get_by_role("tab", name="研究").click()
    expect(page.get_by_label("把 7 个停用的测站作为候选站址")).to_be_checked()
    planner.press("开始研究")
    page.wait_for_selector("[data-key=before]", timeout=SLOW_MS)
    before, after = page.locator(".headline strong").first.inner_text().split(" → ")
    assert before == today
    assert float(after.strip("%")) > 95
    sites = ["黄梅", "咸丰", "竹溪"]
    for site in sites:
        expect(page.locator(".station.added", has_text=site)).to_have_count(1)
    expect(page.locator("[data-key=before] tbody button").first).to_contain_text("恩施")

    planner.press("下载")
    page_one = "".join(pypdfium2.PdfDocument(download(planner, "PDF"))[0].get_textpage().get_text_range().split())
    with download(planner, "DOCX").open("rb") as file:
        word = docx.Document(file)
    word_text = "".join(paragraph.text for paragraph in word.paragraphs).replace(" ", "")
    for answer in [before, after, *sites, "恩施"]:
        assert answer in page_one
        assert answer in word_text
    assert "黄冈市" in {cell.text for table in word.tables for row in table.rows for cell in row.cells}

    colleague = new_visitor(locale="zh-CN")
    colleague.open(planner.path)
    colleague.page.get_by_role("link", name="复制到我的工作台").click()
    expect(colleague.page.locator("#station-count")).to_have_text("16")
    colleague.page.get_by_role("tab", name="研究").click()
    expect(colleague.page.get_by_role("group", name="候选站址")).to_contain_text("7 个站址")
    expect(colleague.page.locator("#map .district")).to_have_count(17)
