"""Tasks that run ahead give their results and errors in order, whichever thread runs a stage."""

import threading
from functools import partial

import pytest

from coreset.files.formats.ahead import run_ahead


def test_the_caller_takes_on_first_stages_while_the_others_are_behind():
    go, began_on = threading.Event(), {}

    def first_stage(number):
        began_on[number] = threading.current_thread()
        if number == 3:
            go.set()
        return lambda: go.wait(60) and number

    assert list(run_ahead(partial(first_stage, i) for i in range(20))) == list(range(20))
    here = threading.current_thread()
    assert [began_on[i] is here for i in range(4)] == [False, False, True, True]


def test_an_error_comes_after_the_results_before_it():
    results = run_ahead(partial(partial, divmod, 6, divisor) for divisor in (1, 2, 0, 3))
    assert [next(results), next(results)] == [(6, 0), (3, 0)]
    with pytest.raises(ZeroDivisionError):
        next(results)
