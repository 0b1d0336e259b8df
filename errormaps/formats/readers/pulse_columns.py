"""What the columns of a pulses table are, and its times as ISO 8601."""

import re

from locator.strokes.times import SECOND_NS, to_iso, to_ns

from .headings import words
from .numbers import plain

# The order of a table that has no header.
USUAL_ROLES = ("station", "time", "type", "polarity", "bearing_deg")
FRACTIONS_NS = {"nanoseconds": 1, "microseconds": 1000}

_ROLES = [
    (role, re.compile(pattern))
    for role, pattern in [
        ("", r".*(?:\b(?:err|error|sigma|rise|fall|decay|width|upload\w*|insert\w*)\b|误差|上升|下降|波形|入库).*"),
        ("station", r"(?:station|site|sensor|sta|stn)s? ?(?:name)?|name"),
        ("station", r"(?:探?测|子|台)?站点?名称?|探?测站|子站|台站|站点"),
        ("station", r"(?:station|site|sensor|sta|stn) ?(?:id|code|no|number)|(?:探?测|子|台|区)?站点?(?:号|编号|代码)"),
        ("time", r"(?:(?:arrival|pulse|utc|gps|local|iso|date|beijing) ?)?(?:time ?(?:stamp)?|toa|utc)(?: .*)?"),
        ("time", r"(?:到达|脉冲|日期|触发|接收|北京|世界|utc )?(?:时间戳?|时刻|時間)(?: .*)?"),
        ("time", r"t|arrival"),
        ("date", r"date|day|日期"),
        ("nanoseconds", r"ns|nsec|nano ?(?:s|seconds?)|纳秒"),
        ("microseconds", r"[uμ]s|[uμ]sec|micro ?(?:s|seconds?)|微秒"),
        ("type", r"(?:(?:stroke|pulse|flash|lightning) )?(?:type|kind|class)|(?:闪电|脉冲|回击)?(?:类型|类别|种类)"),
        ("polarity", r"(?:(?:stroke|pulse|current) )?(?:polarity|pol|sign)|(?:闪电|脉冲|电流)?极性"),
        ("bearing_deg", r"(?:bearing|azimuth|az|direction|方位角?|方向角?)(?: (?:angle|in|deg|degrees?|度|°))*"),
    ]
]  # fmt: skip
_OFFSET = re.compile(r"(?:utc|gmt) ?([+-]) ?(\d\d?)(?::?(\d\d))?", re.IGNORECASE)
_BEIJING = re.compile(r"北京|\bbjt\b|\bbeijing\b", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)(?:日\s*|[Tt_]|\s+)(\d\d?)(:.*)", re.ASCII)
_SINCE_1970 = re.compile(r"(\d{10})(?:[.,](\d{1,9})|(\d{9}))", re.ASCII)


def roles_of(headings: list[str]) -> dict[str, int]:
    """The column of each role. Where several would do, the earlier rule and then the first column wins."""
    roles: dict[str, int] = {}
    left = dict(enumerate(map(words, headings)))
    for role, pattern in _ROLES:
        for column in [column for column, text in left.items() if pattern.fullmatch(text)]:
            del left[column]
            roles.setdefault(role, column)
    roles.pop("", None)
    return roles


def zone_of(heading: str) -> str | None:
    """The offset that a heading such as "time (UTC+8)" or 北京时间 states."""
    text = plain(heading).replace("_", " ")
    if match := _OFFSET.search(text):
        return f"{match[1]}{int(match[2]):02d}:{match[3] or '00'}"
    return "+08:00" if _BEIJING.search(text) else None


def as_iso(cell: str) -> str:
    """A time with the year first in any usual spelling, or since 1970 in seconds or nanoseconds. Others are left be."""
    text = plain(cell).lstrip("'=").strip('"')
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day, hour, rest = match.groups()
        return f"{year}-{month:0>2}-{day:0>2}T{hour:0>2}{rest.replace('UTC', 'Z')}"
    if match := _SINCE_1970.fullmatch(text):
        return to_iso(to_ns(int(match[1]) * SECOND_NS + int((match[2] or match[3]).ljust(9, "0"))))
    return text
