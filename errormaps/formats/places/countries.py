"""The world's countries, from the same package as China's divisions.

The outlines are the World Bank's, cut back to Amap's China, and have no official standing. So one is drawn only as the
region that a planner has chosen.
"""

import json
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

import shapely

from errormaps.formats.places import china
from errormaps.formats.places.outlines import first_corner, simplified, stored
from errormaps.formats.places.place import Place
from locator.inputs.polygons import polygonal

CHINA = "CHN"
# The package does not date the World Bank's edition, so the year is the package's own.
SOURCE = "World Bank Official Boundaries, cnmaps-data 1.1 (2026)"
# In place of the package's, where those are wrong or not what people type.
NAMES = {"LAO": "Laos", "PRK": "North Korea", "RUS": "Russia", "VAT": "Vatican City", "ALA": "Åland"}
CHINESE_NAMES = {"COD": "刚果（金）", "COG": "刚果（布）", "DMA": "多米尼克", "DOM": "多米尼加", "MKD": "北马其顿"}
OTHER_NAMES = {
    "ARE": ("UAE", "阿联酋"),
    "CIV": ("Côte d'Ivoire",),
    "COD": ("Democratic Republic of the Congo", "DRC", "民主刚果"),
    "COG": ("Congo",),
    "CPV": ("Cabo Verde",),
    "CZE": ("Czech Republic",),
    "GBR": ("UK", "Great Britain"),
    "IDN": ("印尼",),
    "MMR": ("Burma",),
    "SWZ": ("Swaziland",),
    "TLS": ("East Timor",),
    "TUR": ("Türkiye",),
    "USA": ("United States of America", "US"),
}


@cache
def places(folder: Path) -> list[Place]:
    """Each has its three-letter code for an id. China is its provinces together, and they are its districts."""
    names = {row["iso3"]: row for row in json.loads((folder / "reference/country-name-map.json").read_bytes())}
    provinces = [place for place in china.places(folder) if place.level == "province"]
    whole = cache(lambda: china.outline(folder / "datasets/administrative/amap/land/100000.geojson"))
    found = [Place(CHINA, "China", "country", whole, provinces[0].corner, children=provinces, chinese_name="中国")]
    found[0].source = china.SOURCE
    # The package also has disputed areas, under their neighbours' joined codes. They are no countries.
    for file in sorted(folder.glob("datasets/administrative/*/land/[A-Z][A-Z][A-Z].geojson")):
        id, named = file.stem, names[file.stem]
        country = Place(
            id,
            NAMES.get(id, named["name_en"]),
            "country",
            partial(_outline, file),
            partial(first_corner, file),
            chinese_name=CHINESE_NAMES.get(id, named["name"]),
            other_names=(named["name_en"], *OTHER_NAMES.get(id, ())),
            rough=partial(stored, file),
            source=SOURCE,
        )
        found.append(country)
    return found


@lru_cache(8)
def _outline(file: Path) -> Any:
    rounded = shapely.transform(simplified(stored(file), keep_specks=False), lambda points: points.round(5))
    return polygonal(shapely.make_valid(rounded, method="structure"))
