"""A price list to the `models` of a study: a name, a price, and any of a station's own sensor values."""

import re
from typing import Any

from django.utils.translation import gettext as _

from .cells.text import is_blank, parse_number, plain, words
from .cells.vocabulary import meaning
from .columns.sensors import find_sensor_columns
from .coordinates.layout import Layout, Source
from .diagnostics import Diagnostics, ReadError, excerpt
from .options import ReadOptions
from .parsers.detection import open_file
from .tables import Row, Table, is_total, printable
from .unpack.archives import unwrap

MOST_ROWS = 100
# The first that a heading matches wins, so a unit price comes before an amount.
_PRICES = [r"\bunit (?:price|cost)|单价|單價", r"\bprices?\b|[价價]格|[报售]价", r"\bcosts?\b|费用|金额|造价"]
_NAMES = [r"\bmodel\b|型[号號]", r"\b(?:name|sensor|product|type|item)\b|名[称稱]|设备|产品|传感器|探测仪"]
_CURRENCY = r"[千万萬亿]?[美欧港日]?[元圆]|[万萬]|[kM]?[¥$€£]|\b[kM]?(?:RMB|CNY|USD|EUR|GBP|KES|[Yy]uan)\b"
_AMOUNT = re.compile(rf"({_CURRENCY})?\s*([-+]?\d[\d., ]*?(?:[eE][-+]?\d+)?)\s*({_CURRENCY})?(?:/\w+)?")


def read_prices(data: bytes) -> dict[str, Any]:
    """The reply of imports/prices/. A table without headings is a name and a price on each line."""
    diagnostics = Diagnostics()
    table = open_file(unwrap(data), ReadOptions(), diagnostics).table or Table([])
    headings, rows = _headed(table)
    name, price = (_column(headings, _NAMES), _column(headings, _PRICES)) if headings else (0, 1)
    if price is None or name == price or not rows or (not headings and max(len(row.cells) for row in rows) != 2):
        message = _("No prices were found. Give a row for each model, under headings such as “Model” and “Price”.")
        raise ReadError("file", "no_prices", message)
    if len(rows) > MOST_ROWS:
        raise ReadError("file", "too_large", _("A price list may have up to %(limit)s rows.") % {"limit": MOST_ROWS})
    if name is None:
        name = next((at for at, cell in enumerate(rows[0].cells) if not _AMOUNT.fullmatch(cell[:40])), len(headings))
    layout = Layout(Source((name,)), Source((price,)), None, rows, headings)
    sensors = find_sensor_columns(layout, diagnostics)
    models: list[dict[str, Any]] = []
    stated = re.search(_CURRENCY, plain(layout.heading(price)))
    currencies = {stated[0]} if stated else set()
    for row in rows:
        match = _AMOUNT.fullmatch(plain(row.cell(price)[:40]))
        if not match or (amount := _amount(match[2])) is None or amount < 0:
            message = _("“%(value)s” is not a price of 0 or more.") % {"value": excerpt(row.cell(price))}
            diagnostics.error(row.number, "bad_price", message)
            continue
        currencies |= set(filter(None, [match[3] or match[1]]))
        values = {one.field: value for one in sensors if (value := one.read(row, diagnostics)) is not None}
        label = " ".join(printable(row.cell(name)).split())[:100] or f"M{len(models) + 1}"
        models.append({"name": label, "price": amount, **values})
    if len(currencies := {"万元" if one in "万萬" else one for one in currencies}) > 1:
        message = _("The prices are in several units: %(units)s. Put them all in one.")
        raise ReadError("file", "mixed_units", message % {"units": ", ".join(sorted(currencies))})
    used = {name, price, *(sensor.column for sensor in sensors)}
    if unused := [layout.label(at) for at, heading in enumerate(headings[:60]) if heading and at not in used]:
        diagnostics.warn(None, "unused_columns", _("Not used: %(columns)s.") % {"columns": ", ".join(unused)})
    problems = [problem.message for problem in diagnostics.problems()]
    if not models:
        raise ReadError("file", "no_prices", " ".join(problems[:3]))
    return {"models": models, "currency": next(iter(currencies), ""), "problems": problems}


def _amount(digits: str) -> float | None:
    """No price has three decimals after a comma, so 120,000 is in thousands."""
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", digits):
        return parse_number(digits.replace(",", ""))
    return parse_number(digits.replace(".", "") if re.fullmatch(r"\d{1,3}(\.\d{3})+,\d+", digits) else digits)


def _headed(table: Table) -> tuple[list[str], list[Row]]:
    """The headings, if there are any, and the rows under them. A title may stand above."""
    rows = [row for row in table.rows if sum(not is_blank(cell) for cell in row.cells) > 1 and not is_total(row)]
    if table.headings:
        return table.headings, rows
    for at, row in enumerate(rows[:10]):
        if _column(row.cells, _PRICES) is not None and not any(_AMOUNT.fullmatch(cell[:40]) for cell in row.cells):
            return row.cells, rows[at + 1 :]
    return [], rows


def _column(headings: list[str], patterns: list[str]) -> int | None:
    free = [(at, words(text)) for at, text in enumerate(headings) if meaning(text).role in (None, "name", "group")]
    return next((at for pattern in patterns for at, text in free if re.search(pattern, text)), None)
