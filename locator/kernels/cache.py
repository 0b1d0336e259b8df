"""Where compiled kernels are kept, and when they go stale.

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
from numba.core import caching
from numba.core.runtime import rtsys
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


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    def __init__(self, source: str) -> None:
        self._py_file = source

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return str(writable_folder())

    def get_source_stamp(self) -> str:
        return fingerprint(Path(self._py_file))

    # It goes into the file's name, so two releases can share a folder.
    get_disambiguator = get_source_stamp

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "_Locator":
        return cls(source)


class _Impl(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = [_Locator]


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Impl

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """numba's own first imports all that it could compile, SciPy's BLAS included. Loading needs only this."""
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)
        return None


def keep_on_disk(dispatcher: Any) -> None:
    """Unless no folder can be written to, or the package came without its sources."""
    if writable_folder() and Path(dispatcher.py_func.__code__.co_filename).is_file():
        dispatcher._cache = _Cache(dispatcher.py_func)
