import multiprocessing
import os

import pytest

from foidls.host.workers import in_workers


def square(number):
    if number == 3:
        os._exit(1)
    if number < 0:
        raise ValueError("negative")
    return number * number


def test_a_death_costs_one_task():
    results = dict(in_workers(square, range(6), 2, lambda _: "lost"))
    assert results == {0: 0, 1: 1, 2: 4, 3: "lost", 4: 16, 5: 25}
    assert not multiprocessing.active_children()


def test_an_exception_reaches_the_caller_and_ends_the_workers():
    with pytest.raises(ValueError, match="negative"):
        list(in_workers(square, [1, -1, 2], 2, str))
    assert not multiprocessing.active_children()
