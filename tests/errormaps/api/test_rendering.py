import json
from datetime import UTC, datetime

import numpy as np
import pytest
from django.utils.translation import gettext_lazy
from rest_framework.renderers import JSONRenderer

from errormaps.api.rendering import QuickJSONRenderer
from errormaps.models import Status

FLOATS = np.random.default_rng(0).standard_normal(600) * 10.0 ** np.arange(-300, 300)


@pytest.mark.parametrize(
    "value",
    [
        [*FLOATS.tolist(), 1.0, -0.0, 1e16, 5e-324, 1, 2**63],
        [np.float64(0.1), np.float32(0.5), np.int64(3), np.arange(2), (1, 2)],
        ['湖北 "</script>\u2028', gettext_lazy("Name"), Status.DONE, datetime(2024, 7, 1, 8, 0, 0, 1234, UTC)],
        [10**30],
        {1: None},
    ],
)
def test_replies_read_as_with_the_frameworks_own_renderer(value):
    quick, plain = (json.loads(renderer().render(value)) for renderer in (QuickJSONRenderer, JSONRenderer))
    assert repr(quick) == repr(plain)
