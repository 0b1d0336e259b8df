"""TOAWEB_BROKER_URL, against a real Redis where it matters what kombu and redis make of it."""

import os
import subprocess
from pathlib import Path

import pytest
from celery import Celery

from tests.deployment.containers import missing
from tests.deployment.stack import free_ports
from tests.servers import wait_until
from toaweb.settings import broker

PASSWORD = "hush%23hush"


@pytest.fixture
def problems(monkeypatch):
    monkeypatch.setattr(broker, "problems", found := [])
    return found


def connects(address):
    chosen = broker.celery_settings(address, Path())
    assert chosen["transport"] is None
    with Celery(set_as_current=False) as app:
        app.conf.update(broker_url=chosen["url"], broker_transport_options=chosen["options"])
        app.conf.broker_use_ssl = chosen["tls"]
        try:
            with app.connection_for_write() as connection:
                return connection.default_channel.client.ping()
        except Exception:
            return False


@pytest.fixture(scope="module")
def redis(tmp_path_factory):
    """Its plain port, its TLS port, and its certificate, which names localhost and which nobody has signed."""
    if absent := missing("redis-server", "openssl"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"Install {', '.join(absent)}")
    folder, (plain, tls) = tmp_path_factory.mktemp("redis"), free_ports(2)
    certify = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out certificate"
    name = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
    subprocess.run([*certify.split(), *name], cwd=folder, check=True, capture_output=True)
    command = f"redis-server --bind 127.0.0.1 --port {plain} --tls-port {tls} --requirepass hush#hush"
    command += " --tls-cert-file certificate --tls-key-file key --tls-auth-clients no"
    with subprocess.Popen(command.split(), cwd=folder, stdout=subprocess.DEVNULL) as process:
        try:
            wait_until(lambda: connects(f"redis://:{PASSWORD}@127.0.0.1:{plain}/0"), 60, "Redis", 0.2)
            yield plain, tls, folder / "certificate"
        finally:
            process.kill()


def test_timeouts_in_the_address_connect(redis):
    assert connects(f"redis://:{PASSWORD}@127.0.0.1:{redis[0]}/1?socket_timeout=5&socket_connect_timeout=2.5")


@pytest.mark.parametrize(
    ("host", "query", "trusted"),
    [
        ("localhost", "", False),
        ("localhost", "?ssl_ca_certs={}", True),
        ("127.0.0.1", "?ssl_ca_certs={}", False),
        ("127.0.0.1", "?ssl_cert_reqs=CERT_NONE", True),
    ],
)
def test_the_certificate_and_its_name_are_verified_unless_that_is_switched_off(redis, host, query, trusted):
    assert connects(f"rediss://:{PASSWORD}@{host}:{redis[1]}/0{query.format(redis[2])}") == trusted


@pytest.mark.parametrize(
    "address",
    [
        "redis://:hush#hush@host:6379/0",
        "redis://:12#hush@host/0",
        "redis://:hush/hush@host/0",
        "redis://:12?hush@host/0",
        "redis://:hush@host/first",
        "redis://:hush@host/0?socket_timeout=soon",
        "redis://:hush@host/0?ssl_cert_reqs=required",
        "rediss://:hush@host/0?ssl_ca_certs=/no/such/file",
    ],
)
def test_an_address_that_cannot_work_is_reported_without_its_password(problems, address):
    assert "hush" not in repr([broker.celery_settings(address, Path()), problems])
    assert len(problems) == 1
