"""A worker as a child process: started, restarted when it dies, and taken down with its parent."""

import logging
import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from toaweb.running.startup import start_python

logger = logging.getLogger(__name__)

STOP_SECONDS = 8
# A worker that dies younger than this is restarted after a growing pause.
SETTLED_SECONDS, LONGEST_PAUSE_SECONDS = 20, 10


class Supervisor(threading.Thread):
    def __init__(self, arguments: Sequence[str], after_death: Callable[[], object] = lambda: None) -> None:
        super().__init__(name="toaweb-supervisor", daemon=True)
        self.deaths = 0
        self._arguments, self._after_death = arguments, after_death
        self._child: subprocess.Popen[bytes] | None = None
        self._stopped = threading.Event()
        self._starting = threading.Lock()

    def run(self) -> None:
        pause = 0.0
        while not self._stopped.wait(pause):
            began = time.monotonic()
            try:
                self._run_child()
            except Exception:  # Such as no memory or no file to spare. Giving up would leave every job waiting.
                logger.exception("The worker could not be restarted")
            self.deaths += 1
            young = time.monotonic() - began < SETTLED_SECONDS
            pause = min(2 * pause + 0.1, LONGEST_PAUSE_SECONDS) if young else 0.0

    def _run_child(self) -> None:
        with self._starting:
            if self._stopped.is_set():
                return
            command = ["-m", "toaweb", "worker", "--supervised", *self._arguments]
            # In a group of its own, so that Ctrl-C reaches only us, and its pool can be ended with it.
            self._child = child = start_python(*command, stdin=subprocess.PIPE, own_group=True)
        with child:
            child.wait()
            _kill(child)
        if not self._stopped.is_set():
            logger.warning("The worker ended with status %d; starting another", child.returncode)
            self._after_death()

    def stop(self) -> None:
        with self._starting:
            self._stopped.set()
        if (child := self._child) and child.stdin:
            child.stdin.close()
            self.join(STOP_SECONDS)
            if self.is_alive():
                _kill(child)
                self.join(STOP_SECONDS)


def _kill(child: subprocess.Popen[bytes]) -> None:
    with suppress(OSError):
        if os.name == "nt":
            child.kill()
        else:
            os.killpg(child.pid, signal.SIGKILL)
