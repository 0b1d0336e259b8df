"""Where compiled kernels are cached, and when they go stale.

numba's own cache watches only the file that defines a function, though what it imports is compiled in too. It also
probes folders with `tempfile`, which tries for hours in a folder that Windows protects (numba issue 8755).
"""

import hashlib
import os
import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numba
from platformdirs import user_cache_path

ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^\s*from (locator[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def fingerprint(source: Path) -> str:
    """Of a module and of all that it imports from this package, at any depth."""
    sources, digest = [source], hashlib.sha256()
    for path in sources:
        text = path.read_text("utf-8")
        digest.update(text.encode())
        for module, names in _IMPORT.findall(text):
            base = ROOT.joinpath(*module.split("."))
            candidates = [base.with_suffix(".py"), *(base / f"{name}.py" for name in re.findall(r"\w+", names))]
            sources += [found for found in candidates if found not in sources and found.is_file()]
    return digest.hexdigest()[:10]


def _folders() -> Iterator[Path]:
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR) / "toaweb"
    yield Path(__file__).parent / "__pycache__"
    yield user_cache_path("toaweb", appauthor=False) / "kernels"


@cache
def writable_folder() -> Path | None:
    for folder in _folders():
        probe = folder / f"probe-{os.getpid()}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            probe.write_bytes(b"")
            probe.unlink(missing_ok=True)
        except OSError:
            continue
        return folder
    return None


class Locator:
    """A cache locator, as numba's setting CACHE_LOCATOR_CLASSES takes them."""

    def __init__(self, source: str) -> None:
        self.source = Path(source)

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "Locator":
        return cls(source)

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return str(writable_folder())

    def get_source_stamp(self) -> str:
        return fingerprint(self.source)

    # It goes into the file's name, so two releases can share a folder.
    get_disambiguator = get_source_stamp


def cached_njit(function: Callable[..., Any], **options: Any) -> Any:
    """Not cached if no folder can be written to, or the package came without its sources."""
    cacheable = writable_folder() is not None and Path(function.__code__.co_filename).is_file()
    # The setting holds for the whole process, and other libraries' functions must keep their own locators.
    usual, numba.config.CACHE_LOCATOR_CLASSES = numba.config.CACHE_LOCATOR_CLASSES, f"{__name__}.Locator"
    try:
        return numba.njit(cache=cacheable, **options)(function)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual
