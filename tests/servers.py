"""Real `toaweb` processes for tests."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]


def wait_until(condition, seconds=120, what="the condition", pause_seconds=0.04):
    """The first true value of `condition()`. The time only bounds a failure."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(pause_seconds)
    return value


def environment(data_dir, **variables):
    """This process's environment with no TOAWEB_ variable but those given."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("TOAWEB_")}
    return inherited | {"TOAWEB_DATA_DIR": str(data_dir)} | {name: str(value) for name, value in variables.items()}


class Server:
    """`toaweb serve` on a free loopback port. `url` has no trailing slash."""

    def __init__(self, data_dir: Path, program=(sys.executable, "-m", "toaweb"), cwd=ROOT, **variables):
        self.data_dir, self.program, self.cwd = data_dir, program, cwd
        self.env = environment(data_dir, **variables)
        self.port = 0
        self.start()

    def start(self):
        """Start, or start again on the same port and data."""
        log_path = self.data_dir / "server.log"
        with log_path.open("wb") as log:
            command = [*self.program, "serve", "--port", str(self.port)]
            self.process = subprocess.Popen(command, cwd=self.cwd, env=self.env, stdout=log, stderr=subprocess.STDOUT)

        def announced():
            assert self.process.poll() is None, self.log()
            return re.search(r"ready at .*:(\d+)/", self.log())

        try:
            self.port = int(wait_until(announced, 280, "the server to start")[1])
        except BaseException:
            self.kill()
            raise
        self.url = f"http://127.0.0.1:{self.port}"

    def log(self):
        return (self.data_dir / "server.log").read_text("utf-8", errors="replace")

    def manage(self, *arguments, **variables):
        """Run a `toaweb` command on this server's data, and return what it printed."""
        command = [*self.program, *map(str, arguments)]
        done = subprocess.run(command, cwd=self.cwd, env=self.env | variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(20)
        except subprocess.TimeoutExpired:
            self.kill()
