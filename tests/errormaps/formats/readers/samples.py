"""One small network, and builders of the files that could hold it."""

import io
import zipfile

import openpyxl
import pytest
import shapefile

from errormaps.formats.readers import ReadError, ReadOptions, read_file

# Whole minutes, so that every notation can spell them.
NETWORK = [("Baoding", 38.85, 115.5), ("Zhangjiakou", 40.8, 114.9), ("Tangshan", 39.65, 118.15)]
CHINESE = [(name, lat, lon) for name, (_, lat, lon) in zip(["保定", "张家口", "唐山"], NETWORK, strict=True)]


def read(content, **options):
    return read_file(content.encode() if isinstance(content, str) else content, "", ReadOptions(**options))


def refusal(content, **options):
    with pytest.raises(ReadError) as caught:
        read(content, **options)
    return caught.value


def places(imported):
    return [(one["name"], round(one["lat"], 6), round(one["lon"], 6)) for one in imported.stations]


def positions(imported):
    return [place[1:] for place in places(imported)]


def problems(imported):
    return [(problem.row, problem.code) for problem in imported.problems]


def table(header, row, network=NETWORK):
    """Lines of text. `row` may use name, lat, lon, n (the row's number), and lat_d, lat_m, lon_d, lon_m."""
    lines = [header] if header else []
    for n, (name, lat, lon) in enumerate(network, 1):
        (lat_d, lat_m), (lon_d, lon_m) = divmod(round(lat * 60), 60), divmod(round(lon * 60), 60)
        lines.append(row.format(name=name, lat=lat, lon=lon, n=n, lat_d=lat_d, lat_m=lat_m, lon_d=lon_d, lon_m=lon_m))
    return "\n".join(lines) + "\n"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def xlsx(sheets, change=None):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(workbook)
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def shapefile_parts(features, encoding="utf-8", stem="layer"):
    """`features` maps each name to a point or a list of rings."""
    shp, shx, dbf = io.BytesIO(), io.BytesIO(), io.BytesIO()
    with shapefile.Writer(shp=shp, shx=shx, dbf=dbf, encoding=encoding) as writer:
        writer.field("NAME", "C", 30)
        for name, shape in features.items():
            writer.poly(shape) if isinstance(shape, list) else writer.point(*shape)
            writer.record(name)
    return {f"{stem}.shp": shp.getvalue(), f"{stem}.shx": shx.getvalue(), f"{stem}.dbf": dbf.getvalue()}


def box(west, south, east, north):
    return [[west, south], [west, north], [east, north], [east, south], [west, south]]


def kml(body, namespace="http://www.opengis.net/kml/2.2"):
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="{namespace}"><Document>{body}</Document></kml>'


def placemarks(network=NETWORK):
    return "".join(
        f"<Placemark><name>{name}</name><Point><coordinates>{lon},{lat},0</coordinates></Point></Placemark>"
        for name, lat, lon in network
    )
