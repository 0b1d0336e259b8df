import gzip
import io
import tarfile
import zipfile

import numpy as np
import pyproj
import pytest
import rasterio
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from errormaps.formats.readers import ReadError
from errormaps.formats.readers.heights import mosaic, read_heights, voids

DEGREES = Affine(0.005, 0, 110, 0, -0.005, 31)


def hill(lats, lons):
    return 900 + 400 * np.sin(9 * lats) * np.cos(np.radians(lons) * 360)


def hgt(south, west, side=241):
    lats, lons = np.meshgrid(np.linspace(south + 1, south, side), np.linspace(west, west + 1, side), indexing="ij")
    return hill(lats, lons).round().astype(">i2")


def surveyed(crs="EPSG:4326", transform=DEGREES, shape=(200, 200)):
    xs, ys = transform @ (np.indices(shape)[::-1] + 0.5)
    lons, lats = pyproj.Transformer.from_crs(crs, 4326, always_xy=True).transform(xs, ys)
    return hill(lats, lons).astype(np.float32)


def tiff(values, crs="EPSG:4326", transform=DEGREES, nodata=None, edit=lambda dataset: None, driver="GTiff"):
    bands = values.reshape(-1, *values.shape[-2:])
    size = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    with MemoryFile() as file:
        with file.open(
            driver=driver, dtype=bands.dtype, crs=crs, transform=transform, nodata=nodata, **size
        ) as dataset:
            dataset.write(bands)
            edit(dataset)
        return file.read()


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(data, name="dem.tif", **options):
        (tmp_path / "upload").write_bytes(data)
        return read_heights([(tmp_path / "upload", name)], **options)

    return read


def assert_is_the_hill(terrain, within_m):
    west, south, east, north = terrain.edges
    shares = np.random.default_rng(0).uniform(0.3, 0.7, (2, 300))
    lats, lons = south + shares[0] * (north - south), west + shares[1] * (east - west)
    assert terrain.heights_at(lats, lons) == pytest.approx(hill(lats, lons), abs=within_m)


def codes(heights):
    return [problem.code for problem in heights.diagnostics.problems()]


@pytest.mark.parametrize("name", ["S31W071.hgt", "s31w071.HGT", "S31W071.SRTMGL3.hgt", "S31W071 (1).hgt"])
def test_an_srtm_tile_keeps_every_height_in_its_place(read, name):
    tile = hgt(-31, -71)
    for data, ending in [
        (tile.tobytes(), ""),
        (gzip.compress(tile.tobytes()), ".gz"),
        (zipped({name: tile.tobytes()}), ".zip"),
    ]:
        terrain = read(data, name + ending).terrain
        assert (terrain.south, terrain.west, terrain.step_arcsec) == pytest.approx((-31, -71, 15))
        assert (terrain.heights_m == tile[::-1]).all()


def test_tiles_are_joined_across_180_out_of_zips_in_a_zip(read):
    inner = zipped({"S17W180.hgt": hgt(-17, -180).tobytes(), "S17W180.num": b"12"})
    files = {
        "../斐济/S17E179.hgt": hgt(-17, 179).tobytes(),
        "b.zip": inner,
        "__MACOSX/._S17E179.hgt": b"x",
        "a.txt": b"",
    }
    heights = read(zipped(files), "fiji.zip")
    assert heights.terrain.heights_m.shape == (241, 481)
    assert heights.summary()["bounds"] == pytest.approx(
        {"south": -17, "north": -16, "west": 179, "east": -179}, abs=0.003
    )
    assert (heights.tiles, heights.voids) == (2, 0)
    assert_is_the_hill(heights.terrain, 1)


@pytest.mark.parametrize(
    ("crs", "transform"),
    [
        ("EPSG:4326", DEGREES),
        ("EPSG:4490", Affine(0.01, 0, 110, 0, 0.005, 30)),
        ("EPSG:4326", Affine(0.005, 0, 250, 0, -0.005, 31)),
        ("EPSG:4326", Affine(0.005, 0, 179.5, 0, -0.005, 31)),
        ("EPSG:32649", Affine(300, 0, 400_000, 0, -300, 3_400_000)),
        ("EPSG:4547", Affine(300, 40, 500_000, 40, -300, 3_400_000)),
        ("EPSG:3857", Affine(400, 0, 12_300_000, 0, -400, 3_600_000)),
        ("EPSG:32760", Affine(300, 0, 790_000, 0, -300, 8_150_000)),
    ],
)
def test_a_geotiff_in_any_projection_lies_where_it_should(read, crs, transform):
    heights = read(tiff(surveyed(crs, transform), crs, transform))
    assert heights.voids == 0
    assert heights.terrain.heights_m.size < 80_000
    assert_is_the_hill(heights.terrain, 2)


@pytest.mark.parametrize(("void", "declared"), [(-32768, None), (-9999, None), (np.nan, None), (-3.4e38, None), (7, 7)])
def test_voids_are_counted_and_filled_from_their_neighbours(read, void, declared):
    values = surveyed()
    values[90:92, 90:110] = void
    heights = read(tiff(values, nodata=declared))
    assert (heights.voids, heights.terrain.gaps) == (40, None)
    assert np.abs(heights.terrain.heights_m[::-1] - surveyed()).max() < 20


def test_a_missing_tile_is_a_gap_on_land_and_the_sea_off_a_coast(read):
    corners = {"N30E110.hgt": hgt(30, 110), "N30E111.hgt": hgt(30, 111), "N31E110.hgt": hgt(31, 110)}
    land = read(zipped({name: tile.tobytes() for name, tile in corners.items()}))
    assert land.terrain.holds([31.7, 30.5], [111.7, 111.5]).tolist() == [False, True]
    assert "gaps" in codes(land)
    coast = read(zipped({name: np.pad(tile[1:-1, 1:-1], 1).astype(">i2").tobytes() for name, tile in corners.items()}))
    assert coast.terrain.known_heights_at(31.7, 111.7) == 0


def test_a_grid_past_the_limit_is_coarsened_with_a_notice(read, settings):
    settings.TOAWEB_MAX_HEIGHTS = 10_000
    heights = read(hgt(30, 110).tobytes(), "N30E110.hgt")
    assert (heights.source_step_arcsec, heights.terrain.step_arcsec, codes(heights)) == (
        15,
        45,
        ["coarsened", "coarse"],
    )
    assert heights.terrain.heights_m.size <= 10_000
    assert_is_the_hill(heights.terrain, 2)


@pytest.mark.parametrize("most_heights", [10**6, 3000])
@pytest.mark.parametrize(
    ("crs", "transform"), [("EPSG:4326", DEGREES), ("EPSG:32649", Affine(300, 0, 4e5, 0, -300, 34e5))]
)
def test_working_in_pieces_leaves_no_seams(read, monkeypatch, settings, most_heights, crs, transform):
    settings.TOAWEB_MAX_HEIGHTS, values = most_heights, surveyed(crs, transform)
    values[60:70, 60:70] = np.nan
    whole = read(tiff(values, crs, transform))
    monkeypatch.setattr(mosaic, "PIECE_CELLS", 64)
    monkeypatch.setattr(voids, "PIECE_CELLS", 32)
    pieced = read(tiff(values, crs, transform))
    # GDAL places cells to an eighth of their size, which decides whether one on the very edge is inside the file.
    assert np.abs(pieced.terrain.heights_m - whole.terrain.heights_m)[1:-1, 1:-1].max() <= 1


def test_scales_the_sea_floor_spikes_and_quality_files_are_understood(read):
    values = (surveyed() * 10).astype(np.int32)
    values[0, :2] = -40_000, 200_000
    scaled = tiff(values, edit=lambda dataset: setattr(dataset, "scales", [0.1]))
    heights = read(zipped({"ASTGTMV003_N30E110_dem.tif": scaled, "ASTGTMV003_N30E110_num.tif": tiff(values * 0 + 9)}))
    assert (heights.tiles, heights.voids, heights.terrain.heights_m[-1, 0]) == (1, 1, 0)
    assert_is_the_hill(heights.terrain, 1)


def test_feet_are_converted_when_stated_and_questioned_when_likely(read):
    feet = surveyed() / 0.3048
    for stated in (tiff(feet, edit=lambda dataset: dataset.set_band_unit(1, "ft")), tiff(feet, "EPSG:4326+6360")):
        assert codes(read(stated)) == ["feet"]
        assert_is_the_hill(read(stated).terrain, 1)
    assert codes(read(tiff(feet * 1.5))) == ["maybe_feet"]
    with pytest.raises(ReadError, match="look like feet") as caught:
        read(tiff(feet * 3))
    assert (caught.value.field, caught.value.choices[0].value) == ("unit", "feet")
    assert read(tiff(feet * 3), unit="feet").terrain.heights_m.max() == pytest.approx(3900, abs=1)


def test_a_missing_coordinate_system_can_be_given(read):
    assert_is_the_hill(read(tiff(surveyed(), None), crs="EPSG:4326").terrain, 1)


def with_overview_file(dataset):
    dataset.update_tags(ns="OVERVIEWS", OVERVIEW_FILE="neighbour.tif")


BAD = {
    "a table": (lambda: b"name,lat,lon\nA,30,110\n", "stations.csv", "not_heights"),
    "nothing": (lambda: b"", "dem.tif", "not_heights"),
    "a virtual raster": (
        lambda: b'<VRTDataset rasterXSize="2" rasterYSize="2"></VRTDataset>',
        "dem.tif",
        "not_heights",
    ),
    "a photograph": (lambda: tiff(np.ones((3, 9, 9), np.uint8)), "dem.tif", "not_heights"),
    "a hillshade": (lambda: tiff((surveyed() / 6).astype(np.uint8)), "dem.tif", "not_heights"),
    "population": (lambda: tiff(surveyed() * 500), "dem.tif", "not_heights"),
    "temperature": (lambda: tiff(surveyed(), edit=lambda one: one.set_band_unit(1, "K")), "dem.tif", "not_heights"),
    "only voids": (lambda: tiff(surveyed() * np.nan), "dem.tif", "not_heights"),
    "swapped bytes": (lambda: hgt(30, 110).astype("<i2").tobytes(), "N30E110.hgt", "not_heights"),
    "a zip of notes": (lambda: zipped({"readme.txt": b"hello"}), "dem.zip", "not_heights"),
    "half a tile": (lambda: hgt(30, 110).tobytes()[:5001], "N30E110.hgt", "damaged"),
    "half a GeoTIFF": (lambda: tiff(surveyed())[:50_000], "dem.tif", "damaged"),
    "half a zip": (lambda: zipped({"a.tif": tiff(surveyed())})[:5000], "dem.zip", "damaged"),
    "a renamed tile": (lambda: hgt(30, 110).tobytes(), "hubei.hgt", "no_position"),
    "no coordinate system": (lambda: tiff(surveyed(), None), "dem.tif", "projected"),
    "metres as degrees": (lambda: tiff(surveyed(), transform=Affine(30, 0, 4e5, 0, -30, 3e6)), "dem.tif", "projected"),
    "a link to a file": (lambda: tiff(surveyed(), edit=with_overview_file), "dem.tif", "unsupported_format"),
}


@pytest.mark.parametrize("case", BAD)
def test_what_is_not_usable_is_refused_with_its_cause(read, case):
    make, name, code = BAD[case]
    with pytest.raises(ReadError) as caught:
        read(make(), name)
    assert caught.value.code == code


def test_an_archive_that_unpacks_past_the_limit_is_refused(read, settings):
    settings.TOAWEB_MAX_UPLOAD_BYTES = 10_000
    for packed in (zipped({"N30E110.hgt": bytes(10**6)}), gzip.compress(bytes(10**6))):
        with pytest.raises(ReadError, match="unpacks to more"):
            read(packed, "N30E110.hgt.gz")


def test_imagine_files_and_esri_grids_lie_where_their_projection_puts_them(read):
    place = ("EPSG:32649", Affine(300, 0, 400_000, 0, -300, 3_400_000))
    assert_is_the_hill(read(tiff(surveyed(*place), *place, driver="HFA"), "dem.img").terrain, 2)
    grid, wkt = tiff(surveyed(*place), *place, driver="AAIGrid"), pyproj.CRS(place[0]).to_wkt("WKT1_ESRI")
    assert_is_the_hill(read(zipped({"a/dem.prj": wkt, "a/dem.asc": grid}), "dem.zip").terrain, 2)
    with pytest.raises(ReadError, match="EPSG code"):
        read(grid, "dem.asc")


def test_an_imagine_file_whose_heights_are_in_another_is_refused(read, tmp_path):
    profile = {"width": 200, "height": 200, "count": 1, "dtype": "float32", "crs": 4326, "transform": DEGREES}
    with rasterio.open(tmp_path / "a.img", "w", driver="HFA", USE_SPILL="YES", **profile) as dataset:
        dataset.write(surveyed(), 1)
    with pytest.raises(ReadError, match="another file"):
        read((tmp_path / "a.img").read_bytes(), "a.img")


def test_a_link_in_a_tar_is_not_followed_and_a_list_beside_the_heights_is_named(tmp_path):
    (tmp_path / "dem.tif").write_bytes(tiff(surveyed()))
    (tmp_path / "link.tif").symlink_to(tmp_path / "dem.tif")
    (tmp_path / "list.csv").write_text("A,30.5,110.5")
    with tarfile.open(tmp_path / "a.tar.gz", "w:gz") as archive:
        for name in ("link.tif", "dem.tif"):
            archive.add(tmp_path / name, name)
    heights = read_heights([(tmp_path / name, name) for name in ("a.tar.gz", "list.csv")])
    assert (heights.tiles, codes(heights)) == (1, ["file_skipped"])
