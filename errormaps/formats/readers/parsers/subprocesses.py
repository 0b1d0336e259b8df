"""Hands a file to calamine_gdal_script.py, and takes back what it read."""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from ..diagnostics import ReadError

MAX_SECONDS = 60
_MAX_REPLY_BYTES = 200 * 2**20
_OUT_OF_MEMORY = re.compile(rb"memory allocation|Cell limit|MemoryError|out of memory", re.IGNORECASE)
_SCRIPT = Path(__file__).with_name("calamine_gdal_script.py")


def read_with_library(kind: str, title: str, files: dict[str, bytes], *layers: str) -> dict[str, Any]:
    """The sheets or layers of the first of `files`, whose names are ours. `title` names the format to the user."""
    with tempfile.TemporaryDirectory() as folder, Path(folder, "reply").open("w+b") as reply:
        for name, data in files.items():
            Path(folder, name).write_bytes(data)
        command = [sys.executable, "-P", str(_SCRIPT), kind, str(Path(folder, next(iter(files)))), *layers]
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PROJ_NETWORK": "OFF"}
        if kind != "workbook":
            import pyogrio

            # With one driver left, no file can pass for a format that links to others.
            environment["GDAL_SKIP"] = ",".join(name for name in pyogrio.list_drivers() if name != kind)
        try:
            ended = subprocess.run(command, stdout=reply, stderr=subprocess.PIPE, env=environment, timeout=MAX_SECONDS)
        except subprocess.TimeoutExpired:
            ended = None
        if ended is None or _OUT_OF_MEMORY.search(ended.stderr) or reply.tell() > _MAX_REPLY_BYTES:
            message = _("The %(format)s file needs too much time or memory. Keep only the part that you need.")
            raise ReadError("file", "too_large", message % {"format": title})
        if ended.returncode:
            message = _("The %(format)s file is damaged, cut short or has a password. Save it again, without one.")
            raise ReadError("file", "damaged", message % {"format": title})
        reply.seek(0)
        return dict(json.load(reply))
