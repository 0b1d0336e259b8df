import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from toaweb.running.turns import Turns


@pytest.mark.parametrize("at_once", [1, 3])
def test_that_many_run_together_and_no_more(at_once):
    turns, together, inside = Turns(at_once, seconds=600), threading.Barrier(at_once, timeout=60), set()

    def request(number):
        with turns.take():
            inside.add(number)
            together.wait()
            count = len(inside)
            together.wait()
            inside.remove(number)
        return count

    with ThreadPoolExecutor(12) as pool:
        assert set(pool.map(request, range(12))) == {at_once}


def test_long_requests_keep_nobody_out():
    turns, together = Turns(1, seconds=0.01), threading.Barrier(5, timeout=60)

    def request(_):
        with turns.take():
            return together.wait()

    with ThreadPoolExecutor(5) as pool:
        assert sorted(pool.map(request, range(5))) == list(range(5))


def test_a_request_that_fails_gives_its_turn_back():
    turns = Turns(1, seconds=600)
    for _ in range(2):
        with pytest.raises(KeyError), turns.take():
            raise KeyError
