"""The settings, for a server whose kernels do not load while its folder has a file named `hold`."""

from pathlib import Path

from tests.deployment.gated import *  # noqa: F403
from tests.servers import wait_until
from toaweb.running import startup

_load = startup.load_first_kernels


def _load_when_let_go():
    wait_until(lambda: not Path("hold").exists(), 280, "the start to be let go")
    _load()


startup.load_first_kernels = _load_when_let_go
