"""A wheel and a git URL each give a working product, outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
import requests

from locator.kernels.cache import writable_folder
from tests.servers import ROOT, Server, wait_until


def pip(*arguments, python=sys.executable):
    options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([python, "-m", "pip", *map(str, arguments), *options], check=True)


def wheel(folder):
    pip("wheel", ROOT, "--wheel-dir", folder)
    return next(folder.glob("toaweb-*.whl"))


def git_url(folder):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("This is not a git checkout")
    return f"git+{ROOT.as_uri()}"


def lend_kernels(package):
    """Their names hold a hash of the sources, so they fit any copy of those."""
    shutil.copytree(
        writable_folder(),
        package / "locator/kernels/__pycache__",
        dirs_exist_ok=True,
        ignore=shutil.ignore_patterns("*.pyc"),
    )


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A new environment that borrows this one's libraries, but not its link to the checkout."""
    home = tmp_path_factory.mktemp("installed")
    venv.create(home, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", vars={"base": home}))
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    return home


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_does_the_main_job(source, home, tmp_path, layout):
    python = home / "bin/python"
    pip("install", "--force-reinstall", "--no-compile", source(tmp_path), python=python)
    found = subprocess.check_output(
        [python, "-c", "import frontend; print(frontend.__file__)"], cwd=tmp_path, text=True
    )
    assert found.startswith(str(home))

    lend_kernels(Path(found).parents[1])
    server = Server(tmp_path, [home / "bin/toaweb"], tmp_path)
    try:
        web = requests.Session()
        web.trust_env = False
        url = web.post(f"{server.url}/api/v1/evaluations/", json=layout).headers["Location"]
        url = requests.compat.urljoin(server.url, url)
        wait_until(lambda: web.get(url).json()["status"] == "done")
        assert web.get(f"{url}contours.geojson").json()["features"]
        page = web.get(server.url, headers={"Accept-Language": "zh-CN"}).text
        assert "测站" in page
        for path in [*re.findall(r'"(/static/[^"]+\.\w+)"', page), "/static/frontend/basemap/land.geojson"]:
            assert web.get(server.url + path).status_code == 200, path
        guide = web.get(f"{server.url}/guide/?lang=zh-hans").text
        assert web.get(server.url + re.findall(r'"(/guide/images/[^"]+)"', guide)[0]).content.startswith(b"\x89PNG")
        assert web.get(f"{url}report.pdf?lang=zh-hans").content.startswith(b"%PDF")
        assert re.search(r"15[2-4]\.\d", server.manage("evaluate", "rectangle5"))
    finally:
        server.stop()
