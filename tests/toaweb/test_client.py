import json
import os
import socket
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest

from locator import Grid, Station
from tests.conftest import PAPER_FIVE
from tests.servers import ROOT
from toaweb.client import ApiError, Client, JobError, UnreachableError


@pytest.fixture
def client(server):
    return Client(server.url)


@pytest.fixture
def scripted():
    """scripted(*replies) serves (status, headers, body) in turn, and gives its address and the requests' headers."""
    replies, heard = [], []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            heard.append(self.headers)
            status, headers, body = replies.pop(0)
            self.send_response(status)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body.encode())

    with HTTPServer(("127.0.0.1", 0), Handler) as stand_in:
        threading.Thread(target=stand_in.serve_forever, args=(0.01,)).start()
        yield lambda *script: replies.extend(script) or (f"http://127.0.0.1:{stand_in.server_port}", heard)
        stand_in.shutdown()


def job(status):
    return 200, {}, json.dumps({"id": "a" * 32, "name": "", "status": status, "share_url": "", "error": "It broke."})


def test_importing_needs_no_django_and_a_missing_leafmap_names_the_extra():
    script = (
        "import sys; from toaweb.client import Client; assert not {'django', 'numba', 'leafmap'} & set(sys.modules);"
        "sys.modules['ipyleaflet'] = sys.modules['leafmap'] = None; import toaweb.client.maps"
    )
    plain = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=plain, capture_output=True, text=True)
    assert "`notebook` extra" in done.stderr.splitlines()[-1]


def test_arrays_points_and_downloads_agree_across_180(client, tmp_path):
    stations = [
        (-17, 179.5),
        ("B", -16, 178.5),
        {"lat": -16, "lon": -179.3},
        Station("D", -18, -179.4),
        np.array([-18, 178]),
    ]
    evaluation = client.submit(stations, grid=Grid(-19, -14, 177, -177, 0.25), trials=np.int64(50))
    rasters = evaluation.rasters()
    assert (rasters.lats[3], rasters.lons[-2], rasters["mean_error_km"].shape) == (-18.25, 182.75, (21, 25))
    assert rasters["mean_error_km"][3, -2] == np.float32(evaluation.point(-18.25, -177.25)["mean_error_km"])
    assert evaluation.download("stations.csv", f"{tmp_path}/new/").read_text("utf-8-sig").startswith("name,lat,lon")
    assert client.evaluation(evaluation.share_url).coverage(1) == evaluation.coverage(1)
    with pytest.raises(ApiError, match="nothing at this address"):
        evaluation.download("map.gif", tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["new"]


def test_compare_and_delete(client, layout):
    first, second = client.submit(**layout, name="A"), client.submit(**layout, name="B", timing_error_us=2)
    comparison = client.compare([first, second.id])
    row = comparison.table[1]
    assert (row["name"], row["change_area_km2"]) == ("B", second.coverage(1).area_km2 - first.coverage(1).area_km2)
    assert comparison.mismatches == ["The timing errors differ."]
    with pytest.raises(ApiError) as refused:
        client.evaluation(first.id).delete()
    assert refused.value.status == 403
    first.delete()
    with pytest.raises(ApiError) as gone:
        first.refresh()
    assert gone.value.code == "not_found"


def test_a_refusal_carries_the_services_field_and_message(server, client):
    with pytest.raises(ApiError, match=r"^stations\.2\.lat: .* look swapped") as refused:
        client.submit([*PAPER_FIVE[:2], (117.2, 39.9), *PAPER_FIVE[3:]])
    assert (refused.value.status, refused.value.field, refused.value.code) == (400, "stations.2.lat", "swapped")
    with pytest.raises(ApiError, match="令牌"):
        Client(server.url, token="revoked", language="zh-hans").submit(PAPER_FIVE)


def test_a_wait_can_time_out_and_the_job_be_cancelled(client):
    evaluation = client.submit(**client.preset("rectangle5"), method="weighted", trials=100_000)
    try:
        with pytest.raises(TimeoutError):
            evaluation.wait(0)
    finally:
        evaluation.cancel()
    with pytest.raises(JobError, match="cancelled"):
        evaluation.coverage(1)


def test_a_study_can_be_cancelled(client):
    study = client.submit_study("outage", stations=PAPER_FIVE, settings={"method": "weighted", "trials": 20_000})
    assert study.cancel().status == "cancelled"


def test_waiting_outlasts_a_busy_service_and_a_restart(scripted):
    url, heard = scripted(job("queued"), (429, {"Retry-After": "1"}, ""), (502, {}, "<html>"), job("failed"))
    with pytest.raises(JobError, match="It broke"):
        Client(url, token="secret").evaluation("a" * 32).wait()
    assert [headers["Authorization"] for headers in heard] == ["Bearer secret"] * 4


def test_a_redirect_another_site_and_a_broken_download_are_errors(scripted, tmp_path):
    cut_short = (200, {"Content-Length": "100"}, "half")
    url, _ = scripted((301, {"Location": "/elsewhere"}, ""), (200, {}, "<html>"), job("done"), cut_short)
    for said in ("redirects to /elsewhere", "not as a toaweb service"):
        with pytest.raises(ApiError, match=said):
            Client(url).evaluation("a" * 32)
    with pytest.raises(UnreachableError):
        Client(url).evaluation("a" * 32).download("grid.csv", tmp_path)
    assert not list(tmp_path.iterdir())


def test_no_service_says_how_to_start_one():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(UnreachableError, match="toaweb serve"):
            Client(f"http://127.0.0.1:{closed.getsockname()[1]}").submit(PAPER_FIVE)


def test_a_study_gives_its_result_and_its_files(client, layout, tmp_path):
    study = client.submit_study("outage", stations=PAPER_FIVE, settings={"method": "bound", "grid": layout["grid"]})
    assert len(study.result["rows"]) == 5
    table = client.study(study.share_url).download("results.csv", tmp_path, worded=True)
    assert table.read_text("utf-8-sig").startswith("Rank,Station down,")
    assert study.download("report.docx", tmp_path).read_bytes().startswith(b"PK")


def test_a_project_is_saved_through_its_edit_link_and_a_stale_save_is_refused(server):
    mine = Client(server.url).create_project({"format": 2, "plans": []}, name="Hubei")
    theirs = Client(server.url).project(f"{mine.share_url}#edit={mine.edit_token}")
    assert theirs.save({"format": 2, "plans": [{"name": "B"}]}).revision == 2
    with pytest.raises(ApiError) as refused:
        mine.save(mine.contents)
    assert (refused.value.code, mine.refresh().contents["plans"]) == ("stale", [{"name": "B"}])
    mine.delete()
