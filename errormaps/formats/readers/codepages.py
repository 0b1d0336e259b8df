"""Which code page a text that is not Unicode was saved in.

A station list is digits with a few short place names, too little prose for a general detector, which takes small
GBK lists for Korean or Cyrillic. So the usual code pages are tried first, each judged by the share of characters
that ordinary names would hold, and charset-normalizer is asked only if none fits.
"""

import re
from collections.abc import Callable

import charset_normalizer

_FOREIGN_WORD = re.compile(rb"[\x40-\x7e]*[\x80-\xff][\x30-\x39\x40-\x7e\x80-\xff]*")
_UNLIKELY_IN_UTF8 = re.compile("[\u0230-\u02b8\u0340-\u0385\u0460-\u05cf\u0700-\u07ff]")
_SYMBOLS = "°º±µ´·–—‘’“”\xa0"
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
    texts = {name: sample.decode(name, "replace") for name in _JUDGES}
    scores = {name: judge(texts[name], name) for name, judge in _JUDGES.items()}
    best = max(scores, key=lambda name: scores[name])
    if scores[best] < 0.6:
        match = charset_normalizer.from_bytes(data[offset : offset + 50_000]).best()
        return (match.encoding if match and not match.encoding.startswith("utf") else best), False
    only_symbols = all(letter.isascii() or letter in _SYMBOLS for letter in texts[best])
    return best, scores[best] > 0.8 and ((best == "gb18030" and not scores["cp949"]) or only_symbols)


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
    # Hangul lies on the first 60 % of the common Chinese characters: only a long run without the rest tells.
    letters = {letter for letter in text if not letter.isascii() and letter not in _SYMBOLS}
    hangul = all(0xB0A1 <= code <= 0xC8FE and code & 0xFF > 0xA0 for code in _codes("".join(letters), name))
    return 0.0 if not hangul or len(letters) < 10 else 1.01 if len(letters) >= 16 else 0.5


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


_JUDGES: dict[str, Callable[[str, str], float]] = {
    "gb18030": _simplified_chinese,
    "cp1252": _latin,
    "cp1250": _latin,
    "cp950": _traditional_chinese,
    "cp932": _japanese,
    "cp1251": _cyrillic,
    "cp949": _korean,
}
