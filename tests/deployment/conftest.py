import os

import pytest

from tests.deployment.stack import why_unavailable


@pytest.fixture(scope="session")
def _servers_installed():
    if reason := why_unavailable():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
