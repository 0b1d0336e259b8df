from pathlib import Path

import pytest

from tests.released.surface import facts

RECORDS = sorted(Path(__file__).parent.glob("*.surface.txt"))


@pytest.mark.parametrize("record", RECORDS, ids=lambda path: path.name)
def test_nothing_of_a_released_surface_has_gone(record):
    released = set(record.read_text("utf-8").splitlines())
    assert len(released) > 1000
    assert sorted(released - facts()) == []
