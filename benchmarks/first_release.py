"""The first release, from this checkout's history, as a baseline that runs on the same machine in the same minute."""

import io
import subprocess
import tarfile
from pathlib import Path

from platformdirs import user_cache_path

from tests.servers import ROOT

COMMIT = "7ba5940"


def released_tree() -> Path | None:
    """None without git or the history. It is kept between runs, and so are the kernels that it compiles."""
    folder = user_cache_path("toaweb", appauthor=False) / f"release-{COMMIT}"
    if not (folder / "toaweb").exists():
        try:
            archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError):
            return None
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    return folder
