import os

import pytest

from tests.deployment.gate import Gate
from tests.deployment.stack import why_unavailable


@pytest.fixture(scope="session")
def _servers_installed():
    if reason := why_unavailable():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="module")
def shared_gate(tmp_path_factory):
    return Gate(tmp_path_factory.mktemp("gate"))


@pytest.fixture
def gate(shared_gate):
    shared_gate.close()
    return shared_gate
