"""The commands that run the service, as real processes."""

import asyncio
import gzip
import json
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.client import HTTPConnection
from wsgiref.util import setup_testing_defaults

import pytest
import requests
from django.core.checks import run_checks
from django.core.management import CommandError

from errormaps.jobs import waiting
from errormaps.web.bodies import BodyLimit
from tests.servers import ROOT, environment, wait_until
from toaweb import wsgi
from toaweb.running import listening


def toaweb(tmp_path, *arguments, **variables):
    command = [sys.executable, "manage.py", *arguments]
    return subprocess.run(command, cwd=ROOT, env=environment(tmp_path, **variables), capture_output=True, text=True)


def test_fifty_clients_at_once_all_get_their_results(server, layout):
    def submit_and_read(seed):
        with requests.Session() as session:
            url = session.post(f"{server.url}/api/v1/evaluations/", json=layout | {"seed": seed}).headers["Location"]
            wait_until(lambda: session.get(f"{url}?wait=20").json()["status"] == "done", pause_seconds=2)
            return session.get(f"{url}point/?lat=39&lon=116").status_code, session.delete(url).status_code

    with ThreadPoolExecutor(50) as pool:
        assert set(pool.map(submit_and_read, range(50))) == {(200, 204)}


def test_static_files_are_gzipped_and_checked_at_every_use(server):
    url = f"{server.url}/static/leaflet/leaflet.js"
    plain, packed = requests.get(url, headers={"Accept-Encoding": "identity"}), requests.get(url, stream=True)
    assert gzip.decompress(packed.raw.read()) == plain.content
    assert "max-age=0" in packed.headers["Cache-Control"]
    assert requests.get(url, headers={"If-None-Match": packed.headers["ETag"]}).status_code == 304


def test_a_huge_body_is_refused_before_it_is_sent(server):
    connection = HTTPConnection("127.0.0.1", server.port)
    connection.request("POST", "/api/v1/evaluations/", headers={"Content-Length": str(10**10)})
    reply = connection.getresponse()
    assert reply.status == 400
    assert b"limit of 20 MB" in reply.read()
    connection.close()


def test_a_body_in_chunks_is_read_and_limited_like_any_other(server, layout):
    url = f"{server.url}/api/v1/preview/?lang=zh-hans"
    post = partial(requests.post, url, headers={"Content-Type": "application/json", "Connection": "close"})
    assert post(data=iter([b" " * 2**20, json.dumps(layout).encode()])).json()["preview"]
    for body in (iter([b" " * 2**20] * 30), b" " * 30 * 2**20):
        (error,) = post(data=body).json()["errors"]
        assert (error["code"], "20 MB" in error["message"], error["message"].isascii()) == ("too_large", True, False)


def test_the_wsgi_application_serves_too(transactional_db):
    environ, statuses = {"PATH_INFO": "/api/v1/evaluations/"}, []
    setup_testing_defaults(environ)
    body = b"".join(wsgi.application(environ, lambda status, headers: statuses.append(status)))
    assert (statuses, json.loads(body)["count"]) == (["200 OK"], 0)


def test_a_wait_ends_when_its_client_hangs_up():
    ended = []

    async def view(scope, receive, send):
        await receive()
        waiter = asyncio.create_task(asyncio.to_thread(waiting.sleep, 280))
        await receive()  # As Django does, beside every view.
        ended.extend(await asyncio.gather(waiter, return_exceptions=True))

    async def receive():
        return {"type": next(events)}

    events = iter(["http.request", "http.disconnect"])
    with ThreadPoolExecutor(1) as pool:  # Playwright may have a loop running in this thread.
        pool.submit(asyncio.run, BodyLimit(view)({"path": "/", "headers": []}, receive, None)).result()
    assert ended[0].status == 499


def test_the_secret_key_is_made_once_and_kept_private(server):
    key = server.data_dir / "secret_key"
    assert len(key.read_text()) >= 50
    assert key.stat().st_mode & 0o077 == 0


def test_a_busy_port_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(CommandError, match=r"in use.*--port"):
        listening.listen("127.0.0.1", taken.getsockname()[1])


def test_on_a_network_the_service_answers_to_any_name_unless_some_are_set(api, settings):
    def answers():
        return api.get("/api/v1/presets/", HTTP_HOST="planning-pc:8000").status_code == 200

    listening.allow_host("127.0.0.1")
    assert not answers()
    settings.TOAWEB_ALLOWED_HOSTS = ["toaweb.test"]
    listening.allow_host("0.0.0.0")
    assert not answers()
    settings.TOAWEB_ALLOWED_HOSTS = []
    listening.allow_host("0.0.0.0")
    assert answers()


def test_behind_tls_the_deployment_check_is_clean(tmp_path):
    done = toaweb(tmp_path, "check", "--deploy", "--fail-level", "WARNING", TOAWEB_PUBLIC_URL="https://toaweb.test")
    assert done.returncode == 0, done.stderr


def test_bad_variables_stop_the_server_with_hints(tmp_path):
    bad = {"TOAWEB_REQUIRE_LOGIN": "yse", "TOAWEB_LEASE_SECONDS": "soon", "TOAWEB_DATABASE_URL": "mysql://u:hush@db/x"}
    done = toaweb(tmp_path, "serve", "--port", "0", **bad)
    assert done.returncode == 1
    assert all(name in done.stderr for name in bad)
    assert done.stderr.count("HINT") == 3
    assert "hush" not in done.stderr


@pytest.mark.parametrize(
    ("name", "value", "id"),
    [
        ("TOAWEB_TILE_URL", "tiles.test/map.png", "toaweb.E002"),
        ("TOAWEB_PUBLIC_URL", "http://bureau.test/toaweb", "toaweb.E003"),
        ("TOAWEB_OPEN_LINKS", False, "toaweb.E005"),
        ("TOAWEB_BROKER_URL", "redis://localhost", "toaweb.W001"),
    ],
)
def test_settings_that_cannot_work_are_reported(settings, name, value, id):
    setattr(settings, name, value)
    assert [found.id for found in run_checks()] == [id]
