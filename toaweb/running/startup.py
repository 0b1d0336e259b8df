"""What a server and a worker both do as they start."""

import ctypes
import gc
import logging
import os
import platform
import subprocess
import sys
import threading
from importlib import import_module
from pathlib import Path

logger = logging.getLogger(__name__)

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_ARENA_MAX = -1, -3, -8
# A boundary is many thousands of small lists, and reading it would otherwise set off dozens of collections.
USUAL_GC_THRESHOLD = 50_000
# A server holds it while it has the first kernels compiled, so that its worker waits and only loads them.
KERNELS_LOCK = "kernels.lock"
COMPILING = "Compiling the kernels. Only the first start takes this long."
# Ctrl-C reaches the compiling process too, and must end it without a traceback.
_QUIETLY = "import signal; signal.signal(signal.SIGINT, signal.SIG_DFL); "
# The first map waits for this process, so it neither collects garbage nor tidies up.
COMPILE_THE_FIRST = _QUIETLY + (
    "import gc, os; gc.disable(); from locator.computing import tiles; tiles.warm_up('linear'); os._exit(0)"
)
COMPILE_THE_REST = _QUIETLY + "from toaweb.running.startup import compile_kernels; compile_kernels()"


def return_freed_memory() -> None:
    """Left alone, glibc keeps freed arrays in a heap for each thread, and a server has dozens of threads."""
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(M_ARENA_MAX, 2)
        mallopt(M_MMAP_THRESHOLD, 2 * 2**20)
        mallopt(M_TRIM_THRESHOLD, 16 * 2**20)


def settle_garbage_collector() -> None:
    """The libraries' objects live for ever. Walking them would stall requests, and copy their pages after a fork."""
    gc.freeze()
    gc.set_threshold(USUAL_GC_THRESHOLD)  # The `toaweb` command raises it for the imports.


def start_python(*arguments: str, stdin: int = subprocess.DEVNULL, own_group: bool = False) -> subprocess.Popen[bytes]:
    """Another process of this same installation, whatever the current folder holds."""
    variables = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command, flags = [sys.executable, "-P", *arguments], getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0) * own_group
    return subprocess.Popen(command, env=variables, stdin=stdin, start_new_session=own_group, creationflags=flags)


def preload_modules() -> None:
    """What most requests use, which would otherwise load during the first of them."""
    from locator.computing.noise import noise_table

    noise_table(0, 1, 1)
    for part in ("ndimage", "spatial"):
        import_module(f"scipy.{part}")


def is_compiled(method: str) -> bool:
    from locator.kernels.cache import fingerprint, writable_folder

    source, folder = Path(str(import_module(f"locator.kernels.{method}").__file__)), writable_folder()
    return folder is not None and any(folder.glob(f"{method}.sweep_{method}-*{fingerprint(source)}.*.nbc"))


def compile_first_kernels() -> subprocess.Popen[bytes] | None:
    """Starts a process for them unless they are on disk. It imports only the library, so it has seconds' start."""
    from locator.kernels.cache import writable_folder

    if writable_folder() is None or is_compiled("linear"):
        return None
    logger.info(COMPILING)
    return start_python("-c", COMPILE_THE_FIRST)


def load_first_kernels() -> None:
    """Those of the default method. If they had to be compiled, so will the others, which then start in idle time."""
    from numba.core.event import install_timer

    from locator.computing.tiles import warm_up

    compiling_seconds = [0.0]
    slow = threading.Timer(5, logger.info, [COMPILING])
    slow.start()
    try:
        with install_timer("numba:compile", compiling_seconds.append):
            warm_up("linear")
    finally:
        slow.cancel()
        slow.join()
    if max(compiling_seconds) > 1:
        start_python("-c", COMPILE_THE_REST)


def compile_kernels() -> None:
    if hasattr(os, "nice"):
        os.nice(19)
    from locator.computing import tiles
    from locator.strokes import locating

    tiles.warm_up()
    locating.warm_up()
