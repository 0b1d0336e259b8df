"""A service of the compose file as a local process: its own command, environment and health check."""

import os
import pwd
import shutil
import signal
import subprocess
import sysconfig
from contextlib import suppress
from pathlib import Path

import psutil

from tests.servers import environment, wait_until

# Debian keeps PostgreSQL's server programs off the PATH.
_POSTGRESQL = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
PATH = os.pathsep.join([sysconfig.get_path("scripts"), *map(str, _POSTGRESQL), os.environ.get("PATH", "")])


def missing(*programs):
    return [program for program in programs if not shutil.which(program, path=PATH)]


class Container:
    def __init__(self, service, folder):
        folder.mkdir()
        self.folder, self.process, self.user = folder, None, {}
        self.command, self.check = list(service["command"]), service["healthcheck"]["test"][1:]
        inherited = {name: value for name, value in environment(folder).items() if not name.startswith("PG")}
        self.env = inherited | {"PATH": PATH} | service.get("environment", {})

    def start(self, **variables):
        with (self.folder / "log").open("ab") as log:
            self.process = subprocess.Popen(self.command, stdout=log, stderr=log, **self._place(**variables))
        return self

    def run(self, *command, **variables):
        """As `docker compose exec` would."""
        return subprocess.run(list(map(str, command)), capture_output=True, text=True, **self._place(**variables))

    def output(self, *command, **variables):
        done = self.run(*command, **variables)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def is_healthy(self):
        return self.run(*self.check).returncode == 0

    def wait_until_healthy(self):
        def healthy():
            assert self.process.poll() is None, self.log()
            return self.is_healthy()

        wait_until(healthy, 280, f"{self.folder.name} to be healthy", pause_seconds=0.25)

    def log(self):
        return (self.folder / "log").read_text("utf-8", errors="replace")

    def signal_all(self, number):
        """A container is paused or killed as a whole."""
        main = psutil.Process(self.process.pid)
        for process in [main, *main.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                process.send_signal(number)

    def kill(self):
        if self.process and self.process.poll() is None:
            self.signal_all(signal.SIGKILL)
            self.process.wait()

    def _place(self, **variables):
        return {"cwd": self.folder, "env": self.env | variables, **self.user}


class Worker(Container):
    def start(self, **variables):
        # A health check of a container that has just started says nothing until it has run again.
        (self.folder / "heartbeat").unlink(missing_ok=True)
        return super().start(**variables)


class Redis(Container):
    def __init__(self, service, folder):
        super().__init__(service, folder)
        self.command += ["--bind", "127.0.0.1"]


class PostgreSQL(Container):
    def __init__(self, service, folder):
        """Does what the image's entry point does with the POSTGRES_ variables."""
        super().__init__(service, folder)
        self.command += ["-c", "listen_addresses=127.0.0.1", "-c", "unix_socket_directories="]
        self.env |= {"PGDATA": str(folder / "cluster"), "LC_ALL": "C"}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            nobody = pwd.getpwnam("nobody")
            self.user = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            os.chown(folder, nobody.pw_uid, nobody.pw_gid)
        password = folder / "password"
        password.write_text(self.env["POSTGRES_PASSWORD"])
        if self.user:
            os.chown(password, self.user["user"], self.user["group"])
        options = ["--auth=scram-sha-256", f"--pwfile={password}", "--encoding=UTF8", "--no-sync"]
        self.output("initdb", f"--username={self.env['POSTGRES_USER']}", *options)

    def kill(self):
        """No checkpoint, so the next start recovers from a crash. SIGKILL would leave children and shared memory."""
        if self.process:
            self.process.send_signal(signal.SIGQUIT)
            self.process.wait()
