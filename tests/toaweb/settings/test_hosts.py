import json
import subprocess
import sys

import pytest

from tests.servers import ROOT, environment
from toaweb.running import listening
from toaweb.settings import environment as env
from toaweb.settings import hosts


@pytest.fixture
def problems(monkeypatch):
    monkeypatch.setattr(env, "problems", found := [])
    return found


@pytest.mark.parametrize(
    ("written", "sent"),
    [
        ("Planning:8000", "planning:8000"),
        ("http://planning.test/", "planning.test"),
        ("planning_pc", "planning_pc:8000"),
        ("fd00:0::5", "[fd00::5]:8000"),
        ("[fd00::5]:8000", "[fd00::5]:8000"),
        ("*.bureau.test", "maps.bureau.test"),
        ("气象.test", "xn--4qw020e.test"),
        ('"one.test, two.test"', "two.test"),
        ("*", "any.test"),
    ],
)
def test_an_allowed_host_is_answered_however_it_is_written(client, settings, monkeypatch, problems, written, sent):
    monkeypatch.setenv("HOSTS", written)
    settings.ALLOWED_HOSTS = hosts.names("HOSTS")
    assert (client.get("/api/v1/presets/", HTTP_HOST=sent).status_code, problems) == (200, [])


def test_an_ipv6_address_to_listen_on_is_answered(client, settings):
    settings.TOAWEB_ALLOWED_HOSTS = ["toaweb.test"]
    listening.allow_host("fd00::5")
    assert client.get("/api/v1/presets/", HTTP_HOST="[fd00::5]:8000").status_code == 200


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (hosts.names, "planning:port"),
        (hosts.public_url, "http://fd00::5/"),
        (hosts.public_url, "https://toaweb.test:99999"),
        (lambda name: hosts.tile_subdomains(name, ""), "7-0"),
    ],
)
def test_what_cannot_work_is_reported(monkeypatch, problems, read, text):
    monkeypatch.setenv("HOSTS", text)
    read("HOSTS")
    assert len(problems) == 1


@pytest.mark.parametrize(
    ("url", "written", "expected"),
    [
        ("https://t{s}.tianditu.gov.cn/DataServer?x={x}&y={y}&l={z}", "", "01234567"),
        ("https://webrd0{s}.is.autonavi.com/appmaptile?x={x}&y={y}&z={z}", "", "1234"),
        ("https://{s}.tiles.test/{z}/{x}/{y}.png", "", "abc"),
        ("https://{s}.tiles.test/{z}/{x}/{y}.png", "2-4", "234"),
        ("https://{s}.tiles.test/{z}/{x}/{y}.png", "east, west", ["east", "west"]),
    ],
)
def test_tile_subdomains(monkeypatch, url, written, expected):
    monkeypatch.setenv("SUBDOMAINS", written)
    assert hosts.tile_subdomains("SUBDOMAINS", url) == list(expected)


def printed(tmp_path, code, **variables):
    command = [sys.executable, "-c", f"import json; from toaweb.settings import *; print(json.dumps({code}))"]
    done = subprocess.run(command, cwd=ROOT, env=environment(tmp_path, **variables), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize(
    ("url", "reach", "expected"),
    [
        ("HTTPS://Toaweb.test:443", "", [True, False, False, "toaweb.test", "https://toaweb.test"]),
        ("https://[fd00::5]:8443/", "", [False, False, False, "[fd00::5]", "https://[fd00::5]:8443"]),
        ("https://toaweb.test", "preload", [True, True, True, "toaweb.test", "https://toaweb.test"]),
    ],
)
def test_hsts_reaches_no_other_site_or_port_unless_asked(tmp_path, url, reach, expected):
    hsts = "SECURE_HSTS_SECONDS > 0, SECURE_HSTS_INCLUDE_SUBDOMAINS, SECURE_HSTS_PRELOAD"
    code = f"[{hsts}, ALLOWED_HOSTS[-1], *CSRF_TRUSTED_ORIGINS]"
    assert printed(tmp_path, code, TOAWEB_PUBLIC_URL=url, TOAWEB_HSTS=reach) == expected


def test_another_programs_proj_data_is_not_used(tmp_path):
    (tmp_path / "proj.db").write_text("of another version")
    code = "__import__('rasterio.crs').crs.CRS.from_epsg(4326).to_wkt()"
    assert "WGS 84" in printed(tmp_path, code, PROJ_LIB=tmp_path, PROJ_DATA=tmp_path)
