import shutil
from pathlib import Path

import pytest

from locator.kernels import cache


@pytest.mark.parametrize(("edited", "stale"), [("earth.py", True), ("kernels/lanes.py", True), ("shapes.py", False)])
def test_a_kernel_goes_stale_with_whatever_it_imports(edited, stale, tmp_path, monkeypatch):
    before = cache.fingerprint(cache.ROOT / "locator/kernels/sweep.py")
    shutil.copytree(cache.ROOT / "locator", tmp_path / "locator", ignore=shutil.ignore_patterns("__pycache__"))
    with (tmp_path / "locator" / edited).open("a") as source:
        source.write("CONSTANT = 1\n")
    monkeypatch.setattr(cache, "ROOT", tmp_path)
    assert (cache.fingerprint(tmp_path / "locator/kernels/sweep.py") != before) == stale


def test_a_folder_that_refuses_files_is_tried_once_and_passed_over(tmp_path, monkeypatch):
    tries, write = [], Path.write_bytes

    def as_on_windows(path, data):
        if path.parent.name == "protected":
            tries.append(path)
            raise PermissionError
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", as_on_windows)
    monkeypatch.setattr(cache, "_folders", lambda: [tmp_path / "protected", tmp_path / "own"])
    assert cache.writable_folder.__wrapped__() == tmp_path / "own"
    assert len(tries) == 1
