"""What a column heading says, in English, Chinese and a few other languages: its role, notation, sign and unit."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from .angles import parse_angle
from .text import plain, words


class Meaning(NamedTuple):
    """`rank` orders the columns that claim one role; the lowest wins."""

    role: str | None
    rank: int = 0


# A heading such as "x" or "N" names a coordinate only if the values bear it out.
WEAK = 5
_ERROR = r"(?:\b(?:err|error|errors|sigma|std|sd|rms|accuracy|uncertainty|precision|jitter)\b|误差|誤差|精度|σ)"
_LAT = (
    r"latitud|\b(?:[sxg]|st|sta|stn|site|station|gps|geo|dec|dd|wgs|gcj|bd|gd|cent(?:er|re))?(?:lats?|lati)(?:dd|d|deg|dec|dms|n|s)?\b"
    r"|\bstla\b|\b(?:geo|geogr)?breite|breedte|широта|[纬緯]|위도|\bweidu\b|\blattitude\b|\benlem\b|\blintang\b|^维度$"
)
_LON = (
    r"longitud|\b(?:[sxg]|st|sta|stn|site|station|gps|geo|dec|dd|wgs|gcj|bd|gd|cent(?:er|re))?(?:lons?|lng)(?:dd|d|deg|dec|dms|e|w)?\b"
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
_STATION_RULES = [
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
    (
        "availability",
        0,
        r"\bavailability\b|\bup ?time\b|(?:在[线線]|可用|[运運]行|开机|到报|正常|完好|[运運]转)率|可用[性度]",
    ),
    ("noise_ka", 0, r"\bnoise\b|噪[声聲音]"),
    (
        "site_cost",
        0,
        r"\b(?:site|build|building|construction) costs?\b|^cost\b|(?:建站|建设|站址|场地|土建)(?:费|成本|投资)|造价",
    ),
    ("fixed", 0, r"^(?:is )?(?:fixed|neighbou?r|external|shared)$|^(?:是否)?(?:固定|[邻外]省|共享|外部|他方)站?$"),
    (
        "owner",
        0,
        r"^(?:owner(?:ship)?|owned by|operator|operated by|agency)$|^(?:[归歸权][属屬]|产权|业主|所有[者方]|所属单位)",
    ),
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
# For records of lightning, where "type" and "station" mean other things. These match the whole heading.
_SENSORS = r"(?:sensors?|stations?|detectors?|dfs?|stas?|stns?)"
_COUNT = r"(?:n|nb|nr|no|num|number|count|cnt|total)"
_STROKES = r"(?:strikes?|strokes?|flash(?:es)?|lightnings?|events?|pulses?|cg|ic)"
_RECORD_RULES = [
    (
        "semi_major",
        0,
        r".*(?:(?:semi ?|\b)maj(?:or)?(?:axis)?\b|\bsma\b|[长長]半?[轴軸]).*|(?:error )?ellipse(?: k?m)?",
    ),
    ("semi_minor", 0, r".*(?:semi ?min|\bminor|\bsmi\b|短半?[轴軸]).*"),
    ("ellipse_angle", 0, r".*(?:\bell(?:ipse)? ?(?:ang|ori|az|incl|rot|bear)|[椭橢][圆圓].*(?:角|方[向位])).*"),
    (None, 0, r".*(?:\b(?:err|error|sigma|rise|fall|decay|width|slope|rate)\b|误差|上升|下降|波形|陡度).*"),
    ("sensor_count", 0, rf"{_COUNT} ?(?:of )?(?:\w+ )?{_SENSORS}(?: used)?|{_SENSORS} ?(?:count|cnt)|nsta?|nsens"),
    (
        "sensor_count",
        0,
        r"\w*(?:站点?|探头|探测仪|传感器)[个数]?数[量目]?|定位(?:方[式法]|算法)|loc\w* (?:method|mode)",
    ),
    ("sensors", 0, r"(?:\w+ )?(?:sensors|stations|detectors|dfs)(?: \w+)?|used ?ids|参与\w*站点?|定位站点?"),
    ("sensors", 0, rf"{_SENSORS} ?(?:ids|list|names)|\w*(?:站点?|探测仪|传感器)列表|定位仪编号"),
    ("count", 0, rf"(?:{_COUNT} ?(?:of )?|total ){_STROKES}|(?:(?:total|{_STROKES}) ?)*(?:counts?|cnt)|total|strikes"),
    ("count", 0, r"flashes|.*(?:density|密度).*|(?:闪电|雷电|雷击|[地云总]闪|落雷)?(?:[次总个频]数|频次|数量)"),
    ("current", 0, r"(?!.*(?:time|date|field|时间|场强|极性|polarity)).*(?:current|[电電]流|\bka\b|千安).*"),
    ("current", 1, r"(?:(?:peak|signal|lit|stroke) ?)?(?:amp|amplitude|strength|intens(?:ity)?)(?: \w+)?|i ?p(?:eak)?"),
    ("current", 1, r"(?:闪电|雷电|回击|峰值)?(?:[强強]度|幅[值度])(?: \w+)?"),
    ("height", 0, r"(?:(?:ic|cloud) ?)?(?:height|alt|altitude)(?: k?m)?|(?:云闪)?高度(?: \w+)?"),
    ("station", 0, r"(?:station|site|sensor|sta|stn)s? ?(?:name)?|name"),
    ("station", 1, r"(?:探?测|子|台)?站点?名称?|探?测站|子站|台站|站点"),
    ("station", 2, r"(?:station|site|sensor|sta|stn) ?(?:id|code|no|number)|(?:探?测|子|台|区)?站点?(?:号|编号|代码)"),
    ("time", 0, r"(?:(?:arrival|pulse|utc|gps|local|iso|date|beijing) ?)?(?:time ?(?:stamp)?|toa|utc)(?: .*)?"),
    ("time", 1, r"(?:到达|脉冲|日期|触发|接收|北京|世界|utc )?(?:时间戳?|时刻|時間)(?: .*)?"),
    ("time", 2, r"t|arrival"),
    ("date", 0, r"date|日期"),
    ("year", 0, r"year|yr|yyyy|年份?"),
    ("month", 0, r"month|mon|mo|mm|月份?"),
    ("day", 0, r"day|dd|dy|日"),
    ("hour", 0, r"hours?|hr|hh|[时時]|小时"),
    ("minute", 0, r"minutes?|min|mi|分钟?"),
    ("second", 0, r"seconds?|secs?|ss|秒"),
    ("milliseconds", 0, r"ms|msec|milli ?(?:s|seconds?)|毫秒"),
    ("nanoseconds", 0, r"ns|nsec|nano ?(?:s|seconds?)|纳秒"),
    ("microseconds", 0, r"[uμ]s|[uμ]sec|micro ?(?:s|seconds?)|微秒"),
    ("cloud", 0, r"(?:is )?(?:(?:in|intra) ?)?(?:cloud|ic)(?: ?(?:indicator|flag|pulse))?|(?:是否)?云闪(?:标志)?"),
    ("ground", 0, r"(?:is )?(?:ground|cg)(?: ?(?:indicator|flag|stroke))?|(?:是否)?地闪(?:标志)?"),
    ("type", 0, r"(?:(?:stroke|pulse|flash|lightning) )?(?:type|kind|class)|(?:闪电|脉冲|回击)?(?:类型|类别|种类)"),
    ("type", WEAK, r".*(?:type|class|kind|cg ?ic|ic ?cg|\bg ?c\b|\bc g\b).*"),
    ("type", WEAK, r".*(?:[类類][型别別]|[种種][类類]|型態|云地闪|云闪 ?地闪|地闪 ?云闪).*"),
    ("polarity", 0, r"(?:(?:stroke|pulse|current) )?(?:polarity|pol|sign)|(?:闪电|脉冲|电流)?极性"),
    ("bearing_deg", 0, r"(?:bearing|azimuth|az|direction|方位角?|方向角?)(?: (?:angle|in|deg|degrees?|度|°))*"),
    ("time", WEAK, r".*(?:time|date|datum|\b(?:day|utc|epoch|ts)\b|ymd|时间|日期|时刻|時間).*"),
]
_CLERICAL = re.compile(
    r"insert|updat|creat|receiv|modif|fetch|load|retriev|archiv|ingest|scrap|crawl|export|import|process|publish|issue"
    r"|query|request|sav(?:e|ing)|stor(?:ed|age)|sync|\b(?:id|[ir]ymdhm|file|batch)\b"
    r"|入[库庫]|更新|创建|收到|编号|序号|下[载載]|上传|导[入出]|抓取|获取|查询|[归存]档|发布|处理|写入"
)
_SEXAGESIMAL = re.compile(r"(?<![经纬經緯経])度 ?分|\bd{2,3} ?mm|\bdms?\b|deg(?:rees?)? (?:and )?min|° ?'")
_DECIMAL = re.compile(r"\bdec(?:imal)?\b|\bdd$|十进制|小数")
_NEGATIVE_SIDE = re.compile(r"\b(?:s|w|south|west)\b|南[纬緯]|西[经經]")
_SIGN_CONVENTION = re.compile(r"\b(?:n|e|north|east|neg|negative|minus|dms|m)\b|[北东東负]")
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
    return next((Meaning(role, rank) for role, rank, rule in _STATION_RULES if re.search(rule, text)), Meaning(None))


@lru_cache(maxsize=4096)
def record_meaning(heading: str) -> Meaning:
    """In a table of pulses or strokes."""
    text = words(heading)
    return next((Meaning(role, rank) for role, rank, rule in _RECORD_RULES if re.fullmatch(rule, text)), Meaning(None))


def record_columns(headings: Iterable[str]) -> dict[str, int]:
    """The column of each role that a heading names plainly. Of several, the lowest rank and then the first wins."""
    ranked = sorted(enumerate(map(record_meaning, headings)), key=lambda entry: entry[1].rank)
    return {found.role: column for column, found in reversed(ranked) if found.role and found.rank != WEAK}


def named_axes(headings: Iterable[str]) -> list[str]:
    """Which of "lat" and "lon" the headings name plainly, in their order."""
    roles = [found.role for found in map(meaning, headings) if found.rank != WEAK]
    return list(dict.fromkeys(role for role in roles if role in ("lat", "lon") and role))


def stated_order(headings: Iterable[str]) -> str | None:
    return "_".join(axes) if len(axes := named_axes(headings)) == 2 else None


def is_axis(heading: str) -> bool:
    return meaning(heading).role in ("lat", "lon")


def is_clerical(heading: str) -> bool:
    """Whether it is about the keeping of a record, such as the time of filing, and not about the lightning."""
    return _CLERICAL.search(words(heading)) is not None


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


def says_sexagesimal(heading: str) -> bool:
    return _SEXAGESIMAL.search(words(heading)) is not None


def says_decimal(heading: str) -> bool:
    return _DECIMAL.search(words(heading)) is not None


def says_south_or_west(heading: str) -> bool:
    """True for "Longitude (°W)" and 南纬, but not for "E/W" or "west negative", which explain the sign."""
    text = words(heading)
    explains = _SIGN_CONVENTION.search(text) or re.search(r"[(\[ ,]-\s*(?:for )?[sw]|[sw]\w* ?=? ?-", heading.lower())
    return _NEGATIVE_SIDE.search(text) is not None and not explains


def says_length(heading: str) -> bool:
    return re.search(r"\bk?m$|米|公里|northing|easting", words(heading)) is not None


def stated_scale(heading: str) -> float:
    """The degrees in the heading's unit: 0.01 for "纬度(0.01度)"."""
    if re.search(r"\brad(?:ians?)?\b|弧度", words(heading)):
        return math.degrees(1)
    match = re.search(r"(?<![\d.])(0\.0{1,6}1) ?(?:°|度|deg)", plain(heading).lower())
    return float(match[1]) if match else 1.0
