import pytest

from tests.errormaps.formats.readers.samples import CHINESE, NETWORK, places, problems, read, refusal, table


def named(names):
    return [(name, lat, lon) for name, (_, lat, lon) in zip(names.split(), NETWORK, strict=False)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030"])
@pytest.mark.parametrize("header", ["站名,纬度,经度", ""])
def test_chinese_needs_no_option(encoding, header):
    imported = read(table(header, "{name},{lat},{lon}", CHINESE).encode(encoding))
    assert (places(imported), imported.problems) == (CHINESE, [])


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", "涿州"),
        ("gbk", "郧西 亳州 盱眙"),
        ("gbk", "A站 B站 C站"),
        ("gb18030", "硚口 𠙶山 武汉"),
        ("cp950", "臺北 花蓮 高雄"),
        ("cp932", "東京 つくば 札幌"),
        ("cp949", "서울관악산 부산구덕산 제주고산백령도진천"),
        ("cp1252", "Zürich Besançon Málaga"),
        ("cp1252", "Köln Århus Évora"),
        ("cp1252", "São_João Brasília Conceição"),
        ("cp1250", "Łódź Gdańsk Wrocław"),
        ("cp1251", "Москва Тула Казань"),
    ],
)
def test_code_pages_are_told_from_a_few_names(encoding, names):
    assert places(read(table("name,lat,lon", "{name},{lat},{lon}", named(names)).encode(encoding))) == named(names)


@pytest.mark.parametrize("encoding", ["cp1252", "gbk"])
@pytest.mark.parametrize(
    "row", ["{name},{lat}°N,{lon}°E", "{name},{lat_d}°{lat_m}’,{lon_d}°{lon_m}’", "{name},{lat}°,{lon}°"]
)
def test_degree_signs_in_a_code_page(encoding, row):
    imported = read(table("name,lat,lon", row).encode(encoding))
    assert (places(imported), imported.problems) == (NETWORK, [])


def test_a_guessed_code_page_is_reported_and_can_be_overruled():
    data = table("name,lat,lon", "{name},{lat},{lon}", named("Muş Iğdır Ağrı")).encode("cp1254")
    assert problems(read(data)) == [(None, "encoding_guessed")]
    assert places(read(data, encoding="windows-1254")) == named("Muş Iğdır Ağrı")


def test_one_bad_byte_does_not_turn_utf8_into_a_code_page():
    imported = read(table("站名,纬度,经度", "{name},{lat},{lon}", CHINESE).encode() + b"\xe4")
    assert places(imported) == CHINESE


@pytest.mark.parametrize("encoding", ["klingon", "zlib", "unicode_escape", "ascii", "a\0"])
def test_a_wrong_encoding_names_the_option(encoding):
    assert refusal("站名,纬度,经度\n保定,38.85,115.5", encoding=encoding).field == "encoding"
