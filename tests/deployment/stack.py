"""What `docker compose up` would start, as local processes. Only addresses and folders differ from the file."""

import re
import secrets
import socket
import tempfile
from contextlib import ExitStack
from pathlib import Path

import psycopg

from tests.deployment.compose import map_strings, read_compose
from tests.deployment.containers import Container, PostgreSQL, Redis, Worker, missing

PROGRAMS = ("postgres", "initdb", "pg_isready", "redis-server", "redis-cli")


def why_unavailable():
    return (absent := missing(*PROGRAMS)) and f"Install PostgreSQL and Redis: {', '.join(absent)} not found"


def free_ports(count):
    """From below the range of outgoing connections, one of which could take the port of a killed server."""
    ports = []
    with ExitStack() as held:
        while len(ports) < count:
            port = 20_000 + secrets.randbelow(12_000)
            try:
                held.enter_context(socket.create_server(("127.0.0.1", port)))
            except OSError:
                continue
            ports.append(port)
    return ports


class Stack(ExitStack):
    """Use in a `with`, which ends every process. The keyword arguments are the .env file."""

    def __init__(self, **variables):
        super().__init__()
        # The characters that break a URL.
        self.dotenv = {"POSTGRES_PASSWORD": f"{secrets.token_hex(8)}@:/#%"} | variables
        self.ports = dict(zip(["8000", "6379", "5432", "5555"], map(str, free_ports(4)), strict=True))
        self.url = f"http://127.0.0.1:{self.ports['8000']}"
        self.workers = []
        # Not pytest's folder, which PostgreSQL's user may not enter.
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="toaweb-stack-")))
        self.folder.chmod(0o711)

    def up(self, workers):
        """The web and the workers start together on an empty database, as under compose."""
        self.start_postgres()
        self.redis = self.create(Redis, "redis").start()
        self.redis.wait_until_healthy()
        self.web = self.create(Container, "web").start()
        for container in [self.web, *(self.add_worker() for _ in range(workers))]:
            container.wait_until_healthy()

    def start_postgres(self):
        self.postgres = self.create(PostgreSQL, "postgres").start()
        self.postgres.wait_until_healthy()
        self.create_database(self.postgres.env["POSTGRES_DB"])

    def add_worker(self):
        self.workers.append(self.create(Worker, "worker", len(self.workers) + 1).start())
        return self.workers[-1]

    def create(self, kind, name, replica=1):
        folder = self.folder / f"{name}-{replica}"
        places = {"0.0.0.0": "127.0.0.1", "redis:6379": f"127.0.0.1:{self.ports['6379']}", "/data": str(folder)}
        places |= {"postgres:5432": f"127.0.0.1:{self.ports['5432']}", **self.ports}
        places["/places"] = str(self.folder)
        pattern = "|".join(map(re.escape, places))
        service = read_compose({"POSTGRES_PASSWORD": "PASSWORD"})["services"][name]
        service = map_strings(service, lambda text: re.sub(pattern, lambda found: places[found[0]], text))
        # Put in afterwards, since a random password may hold a port's number.
        service = map_strings(service, lambda text: self.dotenv["POSTGRES_PASSWORD"] if text == "PASSWORD" else text)
        if "env_file" in service:
            service["environment"] = self.dotenv | service["environment"]
        container = kind(service, folder)
        self.callback(container.kill)
        return container

    def create_database(self, name):
        """Returns its TOAWEB_DATABASE_URL, which has no password."""
        with self.connect("postgres") as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"postgresql://{self.postgres.env['POSTGRES_USER']}@127.0.0.1:{self.ports['5432']}/{name}"

    def connect(self, database=None):
        env = self.postgres.env
        login = {"user": env["POSTGRES_USER"], "password": env["POSTGRES_PASSWORD"], "autocommit": True}
        return psycopg.connect(
            host="127.0.0.1", port=self.ports["5432"], dbname=database or env["POSTGRES_DB"], **login
        )
