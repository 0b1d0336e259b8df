"""The guide's practice list, as the guide prints it, and a made-up mapping array."""

import math

from tests.servers import ROOT

GUIDES = {"en": "guide.md", "zh-CN": "guide.zh.md"}


def _block(language: str, kind: str) -> str:
    guide = (ROOT / "docs" / GUIDES[language]).read_text(encoding="utf-8")
    return guide.split(f"```{kind}")[1].split("```")[0].strip()


def station_list(language: str) -> str:
    return _block(language, "csv")


def names_with_sensors(language: str) -> str:
    return _block(language, "text")


def mapping_array() -> str:
    """Eight receivers around a ninth, and a tenth that is out of service."""
    places = [(30.6 + 0.3 * math.cos(n * math.pi / 4), 114.2 + 0.35 * math.sin(n * math.pi / 4)) for n in range(8)]
    places += [(30.6, 114.2), (30.7, 114.3)]
    rows = [f"V{n},{lat:.3f},{lon:.3f},{20 + 9 * n},-78,{int(n < 10)}" for n, (lat, lon) in enumerate(places, start=1)]
    return "\n".join(["name,lat,lon,altitude_m,threshold_dbm,active", *rows])
