"""Lightning Mapping Array stations: the header of a data file, or a network's .loc file."""

import re

from django.utils.translation import gettext as _

from ..cells.text import parse_number
from ..diagnostics import Diagnostics, ReadError
from ..tables import Row, Table, check_size

_HEADER_CHARACTERS = 500_000
# Names may hold spaces and digits, and may run into the latitude; the coordinates are the first two decimals.
_STATION = re.compile(r"Sta_info:\s*(\S+)\s+(.*?)\s*(-?\d{1,2}\.\d+)(?:\s+|(?=-))(-?\d{1,3}\.\d+)(?:\s+(\S+)|$)")


def is_lma(text: str) -> bool:
    start = text[:20_000]
    return re.search(r"(?:^|\r)[ \t]*(?:Sta_info:|\*\*\* data \*\*\*)", start, re.MULTILINE) is not None


def read_lma(text: str, diagnostics: Diagnostics) -> Table:
    header = text[:_HEADER_CHARACTERS].partition("*** data ***")[0]
    lines = [" ".join(line[:300].split()) for line in header.splitlines()]
    states = {
        words[1]: words[-1] == "A" for line in lines if len(words := line.split()) > 2 and words[0] == "Sta_data:"
    }
    listed = next((line.partition(":")[2] for line in lines if line.startswith("Active stations:")), None)
    rows = []
    for number, line in enumerate(lines, 1):
        if not line.startswith("Sta_info:"):
            continue
        match = _STATION.match(line)
        code, name, lat, lon, height = match.groups("") if match else ("", "", line[9:].strip(), "", "")
        is_active = code in listed.split() or (len(code) == 1 and code in listed) if listed else states.get(code, True)
        # The delay that follows is one that the array corrects, so it is no offset.
        rows.append(Row(number, [name, code, lat, lon, height, "active" if is_active else "inactive"]))
    if not rows:
        message = _("This LMA file has no Sta_info lines, so no station coordinates. Use the network's .loc file.")
        raise ReadError("file", "no_coordinates", message)
    active = sum(row.cells[-1] == "active" for row in rows)
    sentence = _("Read as an LMA header: %(active)d of its %(count)d stations are active. The sources were skipped.")
    diagnostics.say(sentence % {"active": active, "count": len(rows)})
    if announced := re.search(r"^Number of stations: *(\d{1,6})", header, re.MULTILINE):
        diagnostics.check_count(int(announced[1]), len(rows))
    return Table(rows, ["name", "code", "lat", "lon", "altitude_m", "status"], decimal=True)


def read_loc(text: str, diagnostics: Diagnostics) -> Table | None:
    """A .loc file has one value to a line: a name, latitude, longitude, height, delay... None for other text."""
    if len(text) > _HEADER_CHARACTERS:
        return None
    blocks: list[tuple[int, list[str], list[str]]] = []
    for number, line in enumerate(text.splitlines(), 1):
        value = line.partition("#")[0].partition("/*")[0].strip()
        if parse_number(value) is not None and "," not in value and blocks:
            blocks[-1][2].append(value)
        elif value:
            if not blocks or blocks[-1][2]:
                blocks.append((number, [], []))
            blocks[-1][1].append(value)
    placed = [block for block in blocks if len(block[2]) >= 2 and "." in block[2][0] and "." in block[2][1]]
    if len(placed) < max(2, 0.6 * len(blocks)) or max(len(words) for _row, words, _values in placed) > 4:
        return None
    is_loc = max(len(values) for _row, _words, values in blocks) >= 4
    if is_loc and len(blocks[0][2]) <= 3:
        diagnostics.say(_("The first position is the centre of the network, not a station."))
        blocks = blocks[1:]
    check_size(len(blocks))
    diagnostics.say(_("Read as an LMA location file, with one value to a line."))
    rows = [Row(number, [max(words, key=len), *values[: 2 + is_loc]]) for number, words, values in blocks if values]
    # Without the delays of a true .loc file, nothing says that latitude comes first.
    return Table(rows, ["name", "lat", "lon", "altitude_m"], decimal=True) if is_loc else Table(rows)
