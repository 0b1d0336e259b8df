"""The list of stations inside a JSON document of any shape."""

from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from ..cells.vocabulary import may_hold_pair, meaning
from ..diagnostics import ReadError, a_grid
from ..tables import MAX_COLUMNS, Row, Table, check_size, from_records, printable

_MAX_DEPTH = 6
_GROUP = "group"
_HEADER_KEYS = ("columns", "fields", "header")

Record = dict[str, str]


def find_table(document: Any) -> Table | None:
    """From objects in a list or under their names, from lists of values, or from one list for each column."""
    if records := _records(document, "", 0):
        return from_records(list(enumerate(records, 1)))
    members = document if isinstance(document, dict) else {"": document}
    lists, rows = list(members.values()), _rows_of_all_lists(members) or None
    if rows is None and isinstance(document, dict) and _all(list(document.values()), list):
        rows = [[name, *values] if isinstance(values, list) else [name] for name, values in document.items()]
    if rows is None:
        objects = [item for node in lists if isinstance(node, list) and _all(node, dict) for item in node]
        return from_records(list(enumerate(map(flatten, objects), 1))) if objects else None
    check_size(len(rows), max(len(row) if isinstance(row, list) else 1 for row in rows))
    cells = ([cell_text(value) for value in row] if isinstance(row, list) else [] for row in rows)
    table = Table([Row(number, row) for number, row in enumerate(cells, 1) if any(row)])
    for key in _HEADER_KEYS:
        if isinstance(document, dict) and isinstance(document.get(key), list):
            table.headings = [cell_text(heading) for heading in document[key][:MAX_COLUMNS]]
    return table


def _rows_of_all_lists(members: dict[str, Any]) -> list[Any]:
    """Lists of rows under several keys, such as one for each hour, are joined, and each row gains its key."""
    found = {}
    for key, node in members.items():
        if isinstance(node, list) and _all(node, list) and key not in (*_HEADER_KEYS, "bbox", "bounds", "extent"):
            is_nested = all(isinstance(part, list) and all(isinstance(row, list) for row in part) for part in node)
            found[key] = [row for part in node for row in part] if is_nested else node
    if len(found) == 1:
        return next(iter(found.values()))
    return [[*row, key] if isinstance(row, list) else row for key, rows in found.items() for row in rows]


def cell_text(value: Any) -> str:
    if isinstance(value, str):
        return printable(value).strip()
    if isinstance(value, list):
        is_short = len(value) <= 200 and not any(isinstance(item, list | dict) for item in value)
        return ", ".join(map(cell_text, value)) if is_short else ""
    return "" if value is None or isinstance(value, dict) else str(value)


def flatten(node: Any, prefix: str = "") -> Record:
    """An object's values as text, those of inner objects under dotted keys."""
    record: Record = {}
    if not isinstance(node, dict):
        return record
    if prefix and node.get("type") == "Point" and isinstance(node.get("coordinates"), list):
        return dict(zip(("lon", "lat"), map(cell_text, node["coordinates"]), strict=False))
    for key, value in islice(node.items(), MAX_COLUMNS):
        if not isinstance(value, dict):
            record[prefix + printable(key)] = cell_text(value)
        elif prefix.count(".") < 2:
            record |= flatten(
                value, "" if key in ("attributes", "properties") and not prefix else f"{prefix}{printable(key)}."
            )
    return record


def _all(items: list[Any], kind: type) -> bool:
    """Whether the items are of one kind, allowing for a few strays."""
    return sum(isinstance(item, kind) for item in items[:20]) > 0.7 * len(items[:20])


def _has_position(keys: Record | dict[str, Any]) -> bool:
    roles = {meaning(key).role for key in islice(keys, 100)}
    return {"lat", "lon"} <= roles or any(
        may_hold_pair(key) and isinstance(value, str) and value[-1:].isalnum() and sum(map(str.isdigit, value[:60])) > 3
        and not value.replace(".", "", 1).lstrip("-").isdigit()
        for key, value in islice(keys.items(), 100)
    )  # fmt: skip


def _records(node: Any, group: str, depth: int) -> list[Record]:
    if depth > _MAX_DEPTH or not isinstance(node, list | dict) or not node:
        return []
    if isinstance(node, dict):
        if isinstance(node.get("stations"), list | dict):
            name = next((cell_text(node[key]) for key in node if meaning(key).role in ("name", "group")), "")
            return _records(node["stations"], name or group, depth + 1)
        if columns := _from_columns(node):
            return columns
    items = list(node.values()) if isinstance(node, dict) else node
    check_size(len(items))
    start = items[:20]
    is_nested = any(isinstance(item, dict) and isinstance(item.get("stations"), list | dict) for item in start)
    if _all(items, dict) and not is_nested and any(_is_station(item) for item in start):
        records = [flatten(item) for item in items]
        for record, key in zip(records, node, strict=True):
            if isinstance(node, dict):
                record.setdefault(
                    "code" if any(meaning(name).role == "name" for name in record) else "name", printable(key)
                )
            if group:
                record.setdefault(_GROUP, group)
        return records
    records = []
    for key, item in node.items() if isinstance(node, dict) else ((group, item) for item in items):
        records += _records(item, printable(key), depth + 1)
    return records or ([flatten(node)] if depth == 0 and _is_station(node) else [])


def _is_station(item: Any) -> bool:
    """An object with one position; one with several is a network of stations under their names."""
    if not isinstance(item, dict):
        return False
    inner = [value for value in islice(item.values(), 20) if isinstance(value, dict) and _has_position(flatten(value))]
    own = {key: text for key, text in flatten(item).items() if "." not in key}
    return _has_position(own) or (len(inner) <= 1 and _has_position(flatten(item)))


def _from_columns(node: dict[str, Any]) -> list[Record]:
    """{"lat": [...], "lon": [...]}, or pandas' {"lat": {"0": ...}}."""
    columns = {key: value for key, value in islice(node.items(), MAX_COLUMNS) if isinstance(value, list | dict)}
    roles = {meaning(key).role: key for key in columns if meaning(key).rank < 2}
    if not {"lat", "lon"} <= roles.keys():
        return []
    lats, lons = (len(columns[roles[axis]]) for axis in ("lat", "lon"))
    shapes = {
        (len(one), len(one[0]))
        for one in columns.values()
        if isinstance(one, list) and one and isinstance(one[0], list)
    }
    if lats > 3 and (shapes & {(lats, lons), (lons, lats)} or lats * lons in map(len, columns.values())) and lons > 1:
        raise a_grid()
    if lats != lons and isinstance(columns[roles["lat"]], list):
        message = _("The lists of latitudes and longitudes differ in length, as the axes of a grid do.")
        raise ReadError("file", "no_coordinates", message)
    keyed = {key: value if isinstance(value, dict) else dict(enumerate(value)) for key, value in columns.items()}
    check_size(len(keyed[roles["lat"]]), len(keyed))
    return [
        {printable(key): cell_text(values.get(index)) for key, values in keyed.items()} for index in keyed[roles["lat"]]
    ]
