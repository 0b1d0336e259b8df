"""Bytes to text: by the byte-order mark, as UTF-8, or in the code page that gives believable words.

A station list is digits with a few short place names, too little prose for a general detector, which takes small
GBK lists for Korean or Cyrillic. So the usual code pages are tried first, each judged by the share of characters
that ordinary names would hold, and charset-normalizer is asked only if none fits.
"""

import codecs
import re
from collections.abc import Callable
from typing import NamedTuple

import charset_normalizer
from django.utils.translation import gettext as _

from ..diagnostics import ReadError, excerpt

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"\x84\x31\x95\x33", "gb18030"),
]
# Files labelled with the older standard routinely hold characters of the newer.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950", "shift_jis": "cp932", "utf-8-sig": "utf-8"}
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined"}
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


class Decoded(NamedTuple):
    """`doubtful`: letters outside ASCII may be wrong, because the code page is a guess or some bytes were bad."""

    text: str
    encoding: str
    doubtful: bool = False


def decode(data: bytes, encoding: str | None = None, *, declared: str | None = None) -> Decoded:
    """Decode in the user's `encoding`, or else detect one. What the file has `declared` is believed if it fits."""
    decoded = _as_given(data, encoding) if encoding else _detect(data, declared)
    text = decoded.text.lstrip("\ufeff").rstrip("\x00\x1a")
    start = text[:4096]
    if len(_CONTROL.findall(start)) > 2 + len(start) // 100:
        message = _(
            "This is not a kind of file that can be read. Use CSV or other text, xlsx, xls, ods, JSON, GeoJSON, "
            "TopoJSON, GeoPackage, GPX, KML, KMZ or a zipped shapefile."
        )
        raise ReadError("file", "unsupported_format", message)
    return decoded._replace(text=text)


def codec_name(encoding: str) -> str | None:
    """Python's name for a text encoding, or None if there is no such encoding."""
    try:
        name = codecs.lookup(encoding).name
        "a".encode(name)
    except (LookupError, ValueError):
        return None
    return None if name in _NOT_FOR_FILES else _SUPERSETS.get(name, name)


def _as_given(data: bytes, encoding: str) -> Decoded:
    name = codec_name(encoding)
    if name is None:
        message = _("“%(encoding)s” is not a known encoding. Try utf-8, gb18030, big5 or cp1252.")
        raise ReadError("encoding", "invalid", message % {"encoding": excerpt(encoding)})
    try:
        return Decoded(data.decode(name), name)
    except UnicodeError as error:
        message = _("The file is not valid %(encoding)s text. Set another encoding, or none to have it detected.")
        raise ReadError("encoding", "invalid", message % {"encoding": name}) from error


def _detect(data: bytes, declared: str | None) -> Decoded:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if not marked and is_gbk_by_chance_utf8(data):
        return Decoded(data.decode("gb18030"), "gb18030")
    for name in [marked] if marked else ["utf-8", codec_name(declared or "utf-8") or "utf-8"]:
        try:
            return Decoded(data.decode(name), name)
        except UnicodeError:
            continue
    text = data.decode(marked or "utf-8", "replace")
    bad = text.count("\ufffd")
    good = len(text) - len(text.encode("ascii", "ignore")) - bad
    if marked or good > 4 * bad:
        return Decoded(text, marked or "utf-8", doubtful=True)
    name, sure = guess_code_page(data)
    text = data.decode(name, "replace")
    return Decoded(text, name, doubtful=not sure or "\ufffd" in text)


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators put a zero in every other byte."""
    start = data[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


_FOREIGN_WORD = re.compile(rb"[\x40-\x7e]*[\x80-\xff][\x30-\x39\x40-\x7e\x80-\xff]*")
_UNLIKELY_IN_UTF8 = re.compile("[\u0230-\u02b8\u0340-\u0385\u0460-\u05cf\u0700-\u07ff]")
_SYMBOLS = "°º±µ´·–—‘’“”\xa0"
# The commonest in the names of places, and in the titles of station lists.
_CHINESE = (
    "站省市县区镇乡村州山江河湖海川水阳阴东西南北中上下大小新安宁平城口门关台岛林源泉溪岭峰庄家京都昌长兴化华丰德庆和"
    "武汉黄白青金龙石沙田原天云广永通定清临宜春陵宝福桥港湾测号度分秒年月日时气温雨雷电"
)
_HEADINGS = re.compile("[经纬]度|站[名号点]|名称")
_KOREAN = (
    "가강경계고곡관광구군금기김남내달대덕도동령릉명목무문미밀백보봉부북산상서석선성속송수순시신"
    "악안양여영완용운울원위월음의이인장전정제주중진창천철청초춘충태통파평포하한함합항해홍화흥"
)
_LETTERS = {
    "cp1252": "àáâãäåæçèéêëíîïñòóôõöøùúûüÿßœšžðþý",
    "cp1250": "áäâăąćčçďđéęěíîĺľłńňóôöőŕřśšşťţúůüűýźżž",
}


def guess_code_page(data: bytes) -> tuple[str, bool]:
    """The likeliest code page, and whether it is beyond reasonable doubt."""
    start = re.search(rb"[\x80-\xff]", data)
    offset = max(0, start.start() - 20) if start else 0
    words = _FOREIGN_WORD.findall(re.sub(rb"[\x40-\x7e]{40,}", b"aa", data[offset : offset + 50_000]))[:1000]
    sample = b" ".join(words)
    texts = {name: sample.decode(name, "replace") for name in _SCORERS}
    scores = {name: score(texts[name], name) for name, score in _SCORERS.items()}
    best = max(scores, key=lambda name: scores[name])
    if scores[best] < 0.6:
        match = charset_normalizer.from_bytes(data[offset : offset + 50_000]).best()
        return (match.encoding if match and not match.encoding.startswith("utf") else best), False
    # Korean, Japanese or Thai bytes can spell valid Chinese characters, but not those of Chinese places.
    letters = {letter for letter in texts[best] if letter > "\u3400"}
    usual = len(letters & set(_CHINESE))
    is_chinese = usual > min(0.3 * len(letters), 1 + 0.05 * len(letters)) or bool(_HEADINGS.search(texts[best]))
    only_symbols = all(letter.isascii() or letter in _SYMBOLS for letter in texts[best])
    return best, scores[best] > 0.8 and ((best == "gb18030" and is_chinese) or only_symbols)


def is_gbk_by_chance_utf8(data: bytes) -> bool:
    """A few Chinese characters can be valid UTF-8 too, but then give letters such as the Armenian վ for 站."""
    if len(data) > 20_000 or data.isascii():
        return False
    try:
        data.decode("gb2312")
        letters = {letter for letter in data.decode("utf-8") if not letter.isascii()}
    except UnicodeError:
        return False
    return len(letters) <= 4 and max(letters) < "\u0800" and any(map(_UNLIKELY_IN_UTF8.match, letters))


def _codes(text: str, name: str) -> list[int]:
    return [int.from_bytes(letter.encode(name, "replace")) for letter in text if not letter.isascii()]


def _share(weights: list[float]) -> float:
    return sum(weights) / len(weights) if weights else 0.0


def _simplified_chinese(text: str, name: str) -> float:
    def weight(code: int) -> float:
        if not 0xA1A1 <= code <= 0xF7FE or code & 0xFF < 0xA1:
            return 0.3 if code > 0xFF else -2
        # GB 2312 holds punctuation, then kana and other alphabets, then the common characters, then the rare.
        return 1 if code < 0xA4A1 or 0xB0A1 <= code <= 0xD7FE else 0.7 if code > 0xD7FE else 0.2

    return _share([weight(code) for code in _codes(text, name)])


def _traditional_chinese(text: str, name: str) -> float:
    codes = _codes(text, name)
    # Two in five Big5 characters end in an ASCII byte, which common GBK characters never do.
    ceiling = 0.97 if any(code & 0xFF < 0x7F for code in codes) else 0.65
    return ceiling * _share([1 if 0xA140 <= code <= 0xC67E else 0.3 * (code > 0xFF) for code in codes])


def _japanese(text: str, name: str) -> float:
    return 0.96 * _share([0x8140 <= code <= 0x9872 for code in _codes(text, name)])


def _korean(text: str, name: str) -> float:
    # Hangul lies on the first 60 % of the common Chinese characters: a long run or the usual syllables tell.
    letters = {letter for letter in text if not letter.isascii() and letter not in _SYMBOLS}
    hangul = all(0xB0A1 <= code <= 0xC8FE and code & 0xFF > 0xA0 for code in _codes("".join(letters), name))
    is_likely = len(letters) >= 16 or (len(letters) > 1 and _share([letter in _KOREAN for letter in letters]) > 0.6)
    return 1.01 * (hangul and is_likely)


def _latin(text: str, name: str) -> float:
    weights: list[float] = []
    for word in text.split(" "):
        foreign = [letter for letter in word if not letter.isascii()]
        accented = sum(letter not in _SYMBOLS for letter in foreign)
        mostly_ascii = accented <= 0.6 * len(word) and not re.search(r"[^\x00-\x7f]{4}", word)
        cased = not re.search(r"[a-zß-ÿ][À-Þ]", word)
        for letter in foreign:
            is_letter = mostly_ascii and cased and letter.lower() in _LETTERS[name]
            weights.append(is_letter or (letter in _SYMBOLS and accented < 2) or (letter in "°º" and mostly_ascii))
    return (0.99 if name == "cp1252" else 0.98) * _share(weights)


def _cyrillic(text: str, name: str) -> float:
    words = [word for word in text.split(" ") if word.strip(_SYMBOLS + "0123456789NSEW")]
    return 0.95 * _share([re.fullmatch(r"[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁ]+", word) is not None for word in words])


_SCORERS: dict[str, Callable[[str, str], float]] = {
    "gb18030": _simplified_chinese,
    "cp1252": _latin,
    "cp1250": _latin,
    "cp950": _traditional_chinese,
    "cp932": _japanese,
    "cp1251": _cyrillic,
    "cp949": _korean,
}
