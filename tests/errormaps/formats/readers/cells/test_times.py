"""Every spelling of a time gives the moment that `datetime` wrote."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from errormaps.formats.readers import ReadError
from errormaps.formats.readers.cells.times import NO_CLOCK, read_times, settle_days

MOMENTS = [
    datetime(2019, 1, 1) + timedelta(seconds=int(seconds))
    for seconds in np.random.default_rng(0).integers(0, 6 * 365 * 86_400, 300)
]
SPELLINGS = [
    "{0:%Y-%m-%dT%H:%M:%S}Z",
    " {0:%Y-%m-%d %H:%M:%S}+08:00",
    "'{0.year}/{0.month}/{0.day} {0.hour}:{0:%M:%S}",
    "{0.year}年{0.month}月{0.day}日{0.hour}时{0.minute}分{0.second}秒",
    "{0:%Y%m%d%H%M%S}",
    "{0:%Y%m%dT%H%M%S}",
    "{0:%Y%m%d %H:%M:%S}",
    "{0:%d.%m.%Y %H:%M:%S}",
    "{0.month}/{0.day}/{0.year} {0:%I:%M:%S %p}",
    "{0:%m/%d/%y %H:%M:%S}",
    "{0:%d-%b-%y %H.%M.%S}",
    "{0:%a, %d %b %Y %H:%M:%S} GMT",
    "{0:%B} {0.day}, {0:%Y %H:%M:%S}",
    "{0:%a %b %d %H:%M:%S %Y}",
    "{1}",
    "{1}000",
    "{2:.9f}",
]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spellings(spelling):
    since_s = [round((moment - datetime(1970, 1, 1)).total_seconds()) for moment in MOMENTS]
    cells = [spelling.format(one, count, 25_569 + count / 86_400) for one, count in zip(MOMENTS, since_s, strict=True)]
    days, clocks = read_times(cells)
    assert settle_days(days, None).tolist() == [moment.toordinal() for moment in MOMENTS]
    assert clocks.tolist() == [count % 86_400 * 10**9 for count in since_s]


def test_fractions_keep_their_nanoseconds_and_nonsense_is_no_time():
    cells = ["2024-02-29 00:00:01.000000007", "2024-02-29 00:00:01,5", "2023-02-29", "2024-02-29 25:00", "soon", ""]
    days, clocks = read_times(cells)
    assert (days > 0).tolist() == [True, True, False, True, False, False]
    assert clocks.tolist() == [10**9 + 7, 15 * 10**8, *[NO_CLOCK] * 4]


def test_a_year_of_two_digits_may_stand_first_or_last():
    with pytest.raises(ReadError) as asked:
        settle_days(read_times(["22/06/14", "22/06/15"]).days, None)
    assert [choice.label[-10:] for choice in asked.value.choices] == ["2014-06-22", "2022-06-14"]
