"""What the user can say about a file. Whatever is left as None is worked out from the file."""

from dataclasses import dataclass

# Whole numbers that count so many parts of a degree.
SCALES = {"tenths": 10, "hundredths": 100, "thousandths": 10**3, "arcseconds": 3600, "ten_thousandths": 10**4}
SCALES |= {"hundred_thousandths": 10**5, "millionths": 10**6, "ten_millionths": 10**7}

CHOICES = {
    "kind": ("stations", "region", "key_places"),
    "column_order": ("lat_lon", "lon_lat"),
    "coordinate_format": ("decimal", "degrees_minutes", "packed", *SCALES),
    "separator": ("comma", "semicolon", "tab", "bar", "spaces", "numbers"),
    "datum": ("wgs84", "gcj02", "bd09"),
}

HELP = {
    "kind": "What to take from the file. Default: whichever of stations and a region it holds.",
    "column_order": "Which of the two coordinates comes first in the file. Overrides the headings.",
    "coordinate_format": "How plain numbers are meant: 32°19′ is 32.3167 (decimal), 32.19 (degrees_minutes) "
    "or 3219 (packed); 32.32° is 3232 in hundredths.",
    "separator": "What sets the columns of a text apart. `numbers` cuts before and after every number.",
    "columns": "The latitude column and the longitude column, counted from 1, such as 4,3; a third is the names. "
    "Join degrees, minutes, seconds and letter with +, and add S or W where the sign is left out: 2+3,4+5W,1.",
    "datum": "The datum of the coordinates: gcj02 from Amap or Tencent maps, bd09 from Baidu. Default: wgs84.",
    "crs": "The EPSG code of projected coordinates, such as EPSG:4547.",
    "encoding": "The text encoding, such as gb18030, big5 or cp1252.",
    "sheet": "The sheet of a workbook, or the file inside a zip archive.",
    "owner": "Your own name in the column of owners; the other stations are `fixed`. Default: the commonest by far.",
    "group_by": "The column to filter on, such as the network or the province.",
    "group": "A value of that column to keep. May be repeated.",
}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The answers to a reader's questions, and the filter. `HELP` describes each field."""

    kind: str | None = None
    column_order: str | None = None
    coordinate_format: str | None = None
    columns: str | None = None
    separator: str | None = None
    datum: str | None = None
    crs: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    owner: str | None = None
    group_by: str | None = None
    group: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, allowed in CHOICES.items():
            if getattr(self, name) not in (None, *allowed):
                raise ValueError(f"{name} must be one of {', '.join(allowed)}")
