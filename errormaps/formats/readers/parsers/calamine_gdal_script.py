"""calamine and GDAL, run as a script in a process of their own: calamine_gdal_script.py FORMAT FILE [LAYER...]

Both allocate whatever a file claims to need, and either can abort. Here that costs one upload, not the server.
What was read goes to standard output as JSON. Nothing of toaweb is imported, so that the process starts quickly.
"""

import json
import re
import sqlite3
import sys
from contextlib import closing, suppress
from datetime import date, datetime, time, timedelta
from typing import Any

MAX_BYTES = 2**31
_DURATION = re.compile(r"^(-?)PT(\d+)H(\d+)M([\d.]+)S$")


def sheets(path: str) -> dict[str, Any]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book, found = CalamineWorkbook.from_path(path), {}
    for about in [about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet][:100]:
        sheet = book.get_sheet_by_name(about.name)
        left, rows = sheet.start[1] if sheet.start else 0, []
        for number, row in enumerate(sheet.iter_rows() if sheet.start else [], 1):
            if row.count("") < len(row):
                rows.append((number, [""] * left + [_text(value) for value in row]))
        merges = [(first[0] + 1, last[0] + 1, first[1]) for first, last in sheet.merged_cell_ranges or []]
        found[about.name] = {"visible": about.visible == SheetVisibleEnum.Visible, "rows": rows, "merges": merges}
    return found


def layers(driver: str, path: str, wanted: list[str]) -> dict[str, Any]:
    # pyogrio would spend a second on loading these, where they are installed.
    sys.modules.update(dict.fromkeys(["pandas", "geopandas", "pyarrow", "pyproj"]))  # type: ignore[arg-type]
    import pyogrio.raw
    import shapely

    assert list(pyogrio.list_drivers()) == [driver], "GDAL_SKIP must leave one driver"
    # Many programs wind a shapefile's rings wrongly, so nesting decides which are holes.
    pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": True, "OGR_ORGANIZE_POLYGONS": "DEFAULT"})
    systems, found = _strip_links(path) if driver == "GPKG" else {}, {}
    for name in wanted or pyogrio.list_layers(path)[:100, 0].tolist():
        # A shapefile's bytes come through as they are, for the reader to tell their encoding.
        encoding = "ISO-8859-1" if driver == "ESRI Shapefile" else None
        about, _ids, shapes, columns = pyogrio.raw.read(path, layer=name, force_2d=True, encoding=encoding)
        found[name] = {
            "crs": systems.get(name),
            "fields": {
                key: list(map(_text, cells.tolist())) for key, cells in zip(about["fields"], columns, strict=True)
            },
            "shapes": None
            if shapes is None
            else shapely.to_geojson(shapely.from_wkb(shapes, on_invalid="fix")).tolist(),
        }
    return found


def _strip_links(path: str) -> dict[str, str]:
    """Each layer's coordinate system, which is then hidden from GDAL with all else that could name a file."""
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.executescript(
            "PRAGMA writable_schema = ON; DELETE FROM sqlite_master WHERE type = 'trigger' "
            "OR NOT (sql LIKE 'CREATE TABLE %' OR sql LIKE 'CREATE INDEX %' OR sql LIKE 'CREATE UNIQUE INDEX %')"
        )
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        systems = database.execute(
            "SELECT table_name, iif(upper(organization) = 'EPSG', 'EPSG:' || organization_coordsys_id, definition) "
            "FROM gpkg_geometry_columns JOIN gpkg_spatial_ref_sys USING (srs_id) WHERE srs_id NOT IN (0, -1, 99999)"
        ).fetchall()
        database.executescript(
            "DROP TABLE gpkg_spatial_ref_sys; CREATE TABLE gpkg_spatial_ref_sys "
            "(srs_name, srs_id, organization, organization_coordsys_id, definition, description)"
        )
    return {name: str(system) for name, system in systems}


def _text(value: Any) -> str:
    if isinstance(value, str):
        # So calamine leaves an ods's durations of a day or more.
        return _DURATION.sub(r"\1\2:\3:\4", value) if "PT" in value[:3] else value
    if isinstance(value, time) or (isinstance(value, datetime) and value < datetime(1900, 1, 16)):
        days = value.day if isinstance(value, datetime) and value.year == 1900 else 0
        value = timedelta(days, value.second, value.microsecond, minutes=value.minute, hours=value.hour)
    if isinstance(value, timedelta):
        # Typing 39:54:20 gives a duration, which is how angles are often kept in Excel.
        minutes, milliseconds = divmod(round(abs(value).total_seconds() * 1000), 60_000)
        return f"{'-' * (value.days < 0)}{minutes // 60}:{minutes % 60:02d}:{milliseconds / 1000:06.3f}"
    if isinstance(value, date):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None or value != value or isinstance(value, bytes) else str(value).removesuffix(".0")


if __name__ == "__main__":
    with suppress(ImportError, OSError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MAX_BYTES, MAX_BYTES))
    kind, file, *names = sys.argv[1:]
    sys.stdout.write(json.dumps(sheets(file) if kind == "workbook" else layers(kind, file, names)))
