"""Holding a real worker in the middle of a job for as long as a test needs, at no cost."""

import time
from contextlib import suppress

from tests.servers import ROOT

GATED = "gated"


class Gate:
    """It is closed at first. Give the service its `variables`."""

    def __init__(self, folder):
        self._open, self._ticket = folder / "open", folder / "ticket"
        settings = {"DJANGO_SETTINGS_MODULE": "tests.deployment.gated", "PYTHONPATH": str(ROOT)}
        self.variables = settings | {"TEST_GATE": str(folder)}

    def open(self):
        self._open.touch()

    def close(self):
        self._open.unlink(missing_ok=True)
        self._ticket.unlink(missing_ok=True)

    def let_one_through(self):
        """One tile, now or when it comes."""
        self._ticket.touch()

    def hold_study(self, progress):
        """A study reports its progress, and so learns when to stop."""
        while not self._open.exists():
            progress(0.01)
            time.sleep(0.05)

    def hold_tile(self):
        """As in a compiled call, only the end of its process stops a tile."""
        while not self._open.exists():
            with suppress(FileNotFoundError):
                self._ticket.unlink()
                return
            time.sleep(0.05)
