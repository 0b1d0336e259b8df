"""Somebody who uses a running service over HTTP."""

import numpy as np
import requests
from rasterio.io import MemoryFile

from tests.servers import wait_until


class Planner(requests.Session):
    """Paths are taken from /api/v1/."""

    def __init__(self, url):
        super().__init__()
        self.url, self.trust_env = url, False

    def request(self, method, url, **options):
        return super().request(method, requests.compat.urljoin(f"{self.url}/api/v1/", url), timeout=280, **options)

    def fetch(self, path):
        reply = self.get(path)
        assert reply.status_code == 200, f"{path}: {reply.status_code} {reply.text[:300]}"
        return reply

    def read(self, path):
        return self.fetch(path).json()

    def health(self):
        return self.get("/healthz").json()

    def submit(self, body, kind="evaluations"):
        """Returns the new thing's path."""
        reply = self.post(f"{kind}/", json=body)
        assert reply.status_code == 201, reply.text
        return f"{kind}/{reply.json()['id']}/"

    def ended(self, path, seconds=280):
        def look():
            job = self.read(f"{path}?wait=5")
            return job["status"] not in ("queued", "running") and job

        return wait_until(look, seconds, f"{path} to end")

    def under_way(self, path):
        """Wait until part of the job is done."""
        wait_until(lambda: self.read(path)["progress"] > 0, what="the job to get under way", pause_seconds=0.05)
        return path

    def rasters(self, path):
        """{layer: values}, with row 0 in the south."""
        with MemoryFile(self.fetch(f"{path}raster.tif").content) as file, file.open() as raster:
            return dict(zip(raster.descriptions, np.flip(raster.read(), axis=1), strict=True))


def id_of(path):
    return path.split("/")[1]
