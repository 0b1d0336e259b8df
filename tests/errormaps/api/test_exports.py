import csv
import io
from urllib.parse import unquote

import pytest
import rasterio
from PIL import Image

from tests.errormaps.formats.writers.layouts import pdf_text

EXPORTS = {
    "raster.tif": ("image/tiff", b"II*"),
    "grid.csv": ("text/csv", b"lat,lon,mean_error_km,"),
    "stations.csv": ("text/csv", b"\xef\xbb\xbfname,"),
    "map.kmz": ("application/vnd.google-earth.kmz", b"PK"),
    "layers.gpkg": ("application/geopackage+sqlite3", b"SQLite"),
    "map.png": ("image/png", b"\x89PNG"),
    "report.pdf": ("application/pdf", b"%PDF"),
}


def test_exports_are_refused_until_done(api, submit, refusal):
    ids = [submit()["id"], submit()["id"]]
    comparison = api.post("/api/v1/comparisons/", {"evaluations": ids}).json()
    for name in EXPORTS:
        assert refusal(api.get(f"/api/v1/evaluations/{ids[0]}/{name}"), 409) == (None, "not_done")
        assert refusal(api.get(f"/api/v1/evaluations/{'0' * 32}/{name}"), 404) == (None, "not_found")
    assert refusal(api.get(f"/api/v1/comparisons/{comparison['id']}/report.pdf"), 409) == (None, "not_done")
    assert refusal(api.get(f"/api/v1/evaluations/{ids[0]}/map.png?layer=rain")) == ("layer", "invalid_choice")


def test_each_export_has_its_type_and_agrees_with_point(api, finish, layout):
    job = finish(layout | {"name": "Plan B"})
    here, files = f"/api/v1/evaluations/{job['id']}/", {}
    for name, (media_type, start) in EXPORTS.items():
        reply = api.get(here + name, {"layer": "rms_error_km"}, HTTP_ACCEPT=media_type)
        files[name] = reply.getvalue()
        assert (reply.status_code, reply["Content-Type"].partition(";")[0]) == (200, media_type)
        saved_as = name.replace(".", "-rms_error_km.") if name.startswith(("map", "layers")) else name
        assert reply["Content-Disposition"] == f'attachment; filename="Plan-B-{saved_as}"'
        assert files[name].startswith(start)
    assert Image.open(io.BytesIO(files["map.png"])).info["layer"] == "rms_error_km"
    assert job["share_url"] in pdf_text(files["report.pdf"])

    rows = {
        (float(row["lat"]), float(row["lon"])): row for row in csv.DictReader(files["grid.csv"].decode().splitlines())
    }
    with rasterio.MemoryFile(files["raster.tif"]) as file, file.open() as raster:
        for lat, lon in [(35.38, 112.38), (42.62, 119.62), (40.13, 114.12), (37.37, 118.88)]:
            point = api.get(here + "point/", {"lat": lat, "lon": lon}).json()
            assert next(raster.sample([(lon, lat)]))[0] == pytest.approx(point["mean_error_km"], rel=1e-7)
            assert float(rows[point["lat"], point["lon"]]["mean_error_km"]) == pytest.approx(point["mean_error_km"])


def test_any_name_gives_a_safe_file_name(api, finish, layout):
    here = f"/api/v1/evaluations/{(id := finish(layout)['id'])}/"
    plain = f'attachment; filename="toaweb-{id[:8]}-stations.csv"'
    for name, stem in [("", ""), ('../"\r\n;', ""), ("河北/方案\u202e B", "河北-方案-B"), ("长" * 200, "长" * 50)]:
        api.patch(here, {"name": name})
        header = api.get(here + "stations.csv")["Content-Disposition"]
        assert header.isascii()
        assert unquote(header) == plain + (stem and f"; filename*=UTF-8''{stem}-stations.csv")


def test_a_comparison_report_copes_with_a_deleted_member_and_grids_that_do_not_meet(api, finish, layout):
    far = [station | {"lat": -station["lat"]} for station in layout["stations"]]
    bodies = [
        layout | {"name": "Now"},
        layout | {"timing_error_us": 2},
        {"stations": far, "method": "bound", "detection": {}},
    ]
    ids = [finish(body)["id"] for body in bodies]
    comparison = api.post("/api/v1/comparisons/", {"evaluations": ids, "name": "Three ways"}).json()
    assert api.delete(f"/api/v1/evaluations/{ids[0]}/").status_code == 204
    text = pdf_text(api.get(f"/api/v1/comparisons/{comparison['id']}/report.pdf").getvalue())
    strict, wide = (entry["rows"][1]["difference"]["equivalent_radius_km"] for entry in comparison["table"])
    for words in (
        "Three ways",
        "A: Now",
        comparison["share_url"],
        "The timing errors differ.",
        "A and C do not overlap",
        "C: Only cells with a detection efficiency of at least 80%",
    ):
        assert words in text
    assert f" −{-strict:.1f} " in text
    # Only the first layout's 5 km area is clipped, so the loss may be greater still.
    assert f"≤ −{-wide:.1f} " in text
