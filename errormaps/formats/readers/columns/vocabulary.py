"""What a column heading means, in English, Chinese and a few other languages."""

import re
from functools import lru_cache
from typing import NamedTuple

from ..cells import words
from ..coordinates.angles import parse_angle
from ..coordinates.hints import says_sexagesimal


class Meaning(NamedTuple):
    """`rank` orders the columns that claim one role; the lowest wins."""

    role: str | None
    rank: int = 0


# A heading such as "x" or "N" names a coordinate only if the values bear it out.
WEAK = 5
_ERROR = r"(?:\b(?:err|error|errors|sigma|std|sd|rms|accuracy|uncertainty|precision|jitter)\b|误差|誤差|精度|σ)"
_LAT = (
    r"latitud|\b(?:[sxg]|st|sta|stn|site|station|gps|geo|dec|dd|wgs|gcj|bd|gd)?(?:lats?|lati)(?:dd|d|deg|dec|dms|n|s)?\b"
    r"|\bstla\b|\b(?:geo|geogr)?breite|breedte|широта|[纬緯]|위도|\bweidu\b|\blattitude\b|\benlem\b|\blintang\b|^维度$"
)
_LON = (
    r"longitud|\b(?:[sxg]|st|sta|stn|site|station|gps|geo|dec|dd|wgs|gcj|bd|gd)?(?:lons?|lng)(?:dd|d|deg|dec|dms|e|w)?\b"
    r"|\blong(?:i|dd|deg)?\b(?! (?:name|term|wave))|\bstlo\b|\b(?:geo|geogr)?lae?nge|lengte|долгота"
    r"|[经經経]度|[东東西][经經経]|경도|\bjingdu\b|\blongt?itude\b|\bboylam\b|\bbujur\b"
)
_NOT_A_POSITION = _ERROR + r"|\b(?:offset|delta|diff|flag|source|max)\b"
_AXIS = r"^(?:(?:point|geometry|coord|pos|gps) )?(?:%s)(?: ?(?:coord\w*|坐标|m|km|deg))*$"
# Above sea level. A mast's or an antenna's height is above the ground, and a barometer's is not the station's.
_ALTITUDE = (
    r"^(?!.*(?:\b(?:agl|ground|mast|tower|angle|mask|deg|err\w*)\b|气压|离地|距地))"
    r"(?:(?:(?:station|site|sta|stn|antenna|gps) )?(?:alt|altitude?|ele|elev|elevation)\b"
    r"|(?:(?:station|site) )?(?:height|hgt|hoe?he)\b|\w{0,4}(?:海拔|拔海|高程)|(?:[测台]站)?高度)"
)
# The first rule that matches decides.
_RULES = [
    (re.compile(pattern), Meaning(role, rank))
    for role, rank, pattern in [
        (
            "time_offset_us",
            0,
            r"\b(?:time|timing|clock) (?:offset|bias)\b|(?:时间|时钟|[授测]时)(?:偏[差移置]|系统误差)|^钟差",
        ),
        (
            "bearing_offset_deg",
            0,
            r"\b(?:bearing|azimuth|az) (?:offset|bias)\b|(?:测向|方位角?)(?:偏[差移置]|系统误差)",
        ),
        ("timing_error_us", 0, rf"^(?=.*{_ERROR}).*(?:\b(?:timing|time|toa|clock|t)\b|[测授定计測]时|时间|时钟|時間)"),
        ("bearing_error_deg", 0, rf"^(?=.*{_ERROR}).*\b(?:bearing|azimuth|az|direction|df|angle)\b"),
        ("bearing_error_deg", 0, rf"^(?=.*{_ERROR}).*(?:[测定測]向|方[位向]|[测測]角)"),
        ("range_km", 0, r"^(?:(?:max|maximum|detection|sensor|effective) )*(?:range|radius)(?: (?:in )?\w{1,10})?$"),
        ("range_km", 0, r"(?:探测|探測|作用|监测|覆盖)(?:距离|距離|范围|範圍|半径|半徑)"),
        ("threshold_dbm", 0, r"^(?=.*\bdbm\b).*(?:\bthresh|\bsensitivity|[阈閾阀]值|门限|灵敏度)"),
        ("threshold_ka", 0, r"\bthresh(?:old)?\b|[阈閾阀]值|门限"),
        ("altitude_m", 0, _ALTITUDE),
        (
            "active",
            0,
            r"^(?:is )?(?:active|enabled?|in (?:use|service)|operational|online|(?:是否)?(?:启用|在用|在线))$",
        ),
        ("pair", 0, r"^(?:\w{0,4}[经經][纬緯]度?(?:坐标)?|[纬緯][经經]度|latlo?ng?|lo?ng?lat)\b(?! ?[经纬經緯]度)"),
        ("pair", 1, rf"^(?![经經][纬緯])(?=.*(?:{_LAT}))(?=.*(?:{_LON}))"),
        (None, 0, rf"^(?=.*(?:{_NOT_A_POSITION})).*(?:{_LAT}|{_LON})"),
        ("lat", 0, r"^(?:lat|latitude|[纬緯]度)$"),
        ("lon", 0, r"^(?:lon|lng|long|longitude|[经經]度)$"),
        ("lon", 1, _LON),
        ("lat", 1, _LAT),
        ("lat", WEAK, _AXIS % "y|n|north|northing|wd|phi|φ|北坐标|纵坐标"),
        ("lon", WEAK, _AXIS % "x|e|east|easting|jd|lambda|λ|东坐标|横坐标"),
        ("name", 0, r"^(?:name|(?:stations?|site|sensor|sta|stn) ?(?:name|nm)|\w{0,4}站[点台]?名[称稱]?|名[称稱字])$"),
        ("group", 0, r"\b(?:network|net|province|prov|state|country|region|reg|group|folder|status|type)\b"),
        ("group", 0, r"^(?:省|省[份名市区]\w*|所[属在]\w+|[站子]?网络?|站网\w+|国家|分组|区域|地区)$"),
        ("group", 0, r"(?:类型|类别|站类|状态)$"),
        (
            "name",
            1,
            r"^(?:station|site|sensor|nom|nombre|nome|naam|estacion|estacao|stazione|название|станция|[测測台子]站|站[点點址]|[探观]测站|地点名?)$",
        ),
        ("name", 2, r"^(?!.*(?:city|county|file|admin|省|市|县)).*(?:\bc?name\b|sname$|名称|名稱|站名|地名)"),
        ("name", 3, r"^(?:label|title|place|city|town|location|城市|市县|县名?)$"),
        ("id", 0, r"站[点台]?(?:号|號|编号|编码|代码)|\b(?:station|site|sta|stn) ?(?:id|no|num|number|code)\b"),
        ("id", 0, r"^(?:code|icao|wmo|stid|sta|stn)$"),
        ("id", 1, r"^(?:id|编号|代码|no|number)$"),
        ("id", 2, r"^(?:序号|index|fid|objectid)$"),
    ]
]
_PAIR = re.compile(r"\b(?:coord\w*|location|position|pos|geo\w*|the geom|wkt|gps|point|value|center)\b|坐标|座標|位置")
_PARTS = [
    re.compile(r"(?:\b(?:d|deg|degrees?|grad)|(?:^|[ 度经纬])度|°)$"),
    re.compile(r"(?:\b(?:m|mm|min|mins|minutes?)|(?:^|[ 度经纬])分|')$"),
    re.compile(r"""(?:\b(?:s|ss|sec|secs|seconds?)|(?:^|[ 度经纬])秒|"|'')$"""),
]


@lru_cache(maxsize=4096)
def meaning(heading: str) -> Meaning:
    text = words(heading)
    # 北纬39度 is a value, not a heading.
    if len(text) > 70 or parse_angle(heading):
        return Meaning(None)
    return next((found for pattern, found in _RULES if pattern.search(text)), Meaning(None))


def may_hold_pair(heading: str) -> bool:
    return meaning(heading).role == "pair" or _PAIR.search(words(heading)) is not None


def pair_order(heading: str) -> str | None:
    """The order that a heading such as "lng,lat" spells out. 经纬度 is just the word for coordinates."""
    text = words(heading)
    lat, lon = re.search(r"lat|[纬緯]度", text), re.search(r"lon|lng|[经經]度", text)
    if lat and lon:
        return "lat_lon" if lat.start() < lon.start() else "lon_lat"
    return None


def angle_part(heading: str) -> int | None:
    """0, 1 or 2 if the heading ends by saying degrees, minutes or seconds."""
    text = words(heading)
    if says_sexagesimal(heading):
        return None
    text = re.sub(r"^(lat|long?)(?=[dms])", r"\1 ", text)
    return next((part for part in (2, 1, 0) if _PARTS[part].search(text)), None)
