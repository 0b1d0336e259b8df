"""A named area, and the spellings by which it is found."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib.util import find_spec
from itertools import islice, product
from typing import Any

import shapely
from django.utils.translation import get_language

# From the widest down. A bureau's file is a region, and its named polygons are districts.
LEVELS = ("region", "country", "province", "prefecture", "district", "county")

_PEOPLES = (
    "土家|朝鲜|蒙古|哈尼|布依|景颇|傈僳|柯尔克孜|哈萨克|维吾尔|达斡尔|鄂温克|塔吉克|锡伯|纳西|拉祜|布朗|普米|独龙|仡佬|仫佬|"
    "毛南|撒拉|东乡|保安|裕固|[苗藏回彝壮侗傣白羌黎瑶满畲佤怒土水各]"
)
_TITLE = re.compile(f"(?<=..)(?:(?:(?:{_PEOPLES})族?)*自治[区州县旗]|特别行政区|地区|林区|[省市县区盟旗])$")
# Names that are not spelt as they are read.
_OTHER_SPELLINGS = {
    "陕西": "Shaanxi",
    "西藏": "Tibet",
    "内蒙古": "Inner Mongolia",
    "香港": "Hong Kong",
    "澳门": "Macau",
    "乌鲁木齐": "Ürümqi",
    "呼和浩特": "Hohhot",
    "拉萨": "Lhasa",
    "哈尔滨": "Harbin",
    "齐齐哈尔": "Qiqihar",
    "鄂尔多斯": "Ordos",
    "喀什": "Kashgar",
    "库尔勒": "Korla",
    "克拉玛依": "Karamay",
}
_MOST_READINGS = 8


@dataclass(eq=False)
class Place:
    """`load` gives a shapely geometry in WGS-84. `corner` is any point of its border, known without loading it.

    `rough` is a quicker `load` that may be some hundred metres off.
    """

    id: str
    name: str
    level: str
    load: Callable[[], Any]
    corner: Callable[[], tuple[float, float]]
    parent: "Place | None" = None
    rough: Callable[[], Any] | None = None
    children: list["Place"] = field(default_factory=list)
    chinese_name: str = ""  # where `name` is English
    other_names: tuple[str, ...] = ()
    source: str = ""  # whose boundaries, and of what date
    _bounds: Any = None

    @property
    def label(self) -> str:
        """Its name for the reader."""
        return self.chinese_name if self.chinese_name and reads_chinese() else self.name

    @cached_property
    def short_name(self) -> str:
        """恩施 for 恩施土家族苗族自治州."""
        return "内蒙古" if self.name.startswith("内蒙古") else _TITLE.sub("", self.name)

    def spellings(self, like: str) -> frozenset[str]:
        """Folded. Pinyin takes a moment to load, so it is left out unless `like` has Latin letters."""
        return self._names | self._latin_names if re.search("[a-z]", like) else self._names

    @cached_property
    def _names(self) -> frozenset[str]:
        names = {self.id, self.name, self.short_name, self.short_name + "州" * self.name.endswith("自治州")}
        return frozenset(filter(None, map(folded, [*names, self.chinese_name, *self.other_names])))

    @cached_property
    def _latin_names(self) -> frozenset[str]:
        title = "".join(readings(self.name.removeprefix(self.short_name))[:1])
        sounds = [sound + ending for sound in readings(self.short_name) for ending in ("", title)]
        return frozenset(filter(None, map(folded, [*sounds, _OTHER_SPELLINGS.get(self.short_name, "")])))

    def holds(self, lat: float, lon: float) -> bool:
        """Its outline is loaded the first time, and then only for points within its bounds."""
        if self._bounds is not None and not shapely.intersects_xy(self._bounds, lon, lat):
            return False
        outline = (self.rough or self.load)()
        self._bounds = outline.envelope
        return bool(shapely.intersects_xy(outline, lon, lat))


def reads_chinese() -> bool:
    return (get_language() or "").startswith("zh")


def folded(text: str) -> str:
    """Without case, accents, spaces or apostrophes. Pinyin keyboards type ü as v."""
    plain = "".join(sign for sign in unicodedata.normalize("NFKD", text).casefold() if sign.isalnum())
    return re.sub("(?<=[ln])v", "u", plain)


def readings(name: str) -> list[str]:
    """In pinyin, the likeliest first: many characters are read otherwise in a place's name, as in 六安 and 蚌埠."""
    if name.isascii() or not _has_pinyin():
        return []
    # Fewest rare readings first.
    ways = sorted(
        islice(product(*(enumerate(_sounds(sign)) for sign in name)), 200),
        key=lambda way: sum(rarity for rarity, _ in way),
    )
    return ["".join(sound for _, sound in way) for way in ways[:_MOST_READINGS]]


@cache
def _has_pinyin() -> bool:
    return bool(find_spec("pypinyin"))


@cache
def _sounds(sign: str) -> list[str]:
    from pypinyin import Style, pinyin

    return list(pinyin(sign, style=Style.NORMAL, heteronym=True, v_to_u=True)[0])
