"""How threads share out batches, and the parts of one batch."""

import sys
import threading

import pytest

from banknet.rolling.execution import run_batches
from banknet.rolling.spare_workers import shared_map


def run(work, batches, **options):
    results = {}
    run_batches(work, batches, results.__setitem__, workers=2, **options)
    return results


def test_a_batch_that_frees_the_gil_runs_beside_one_that_holds_it():
    both, started = threading.Barrier(2, timeout=30), []

    def work(batch):
        started.append(batch)
        if len(started) <= 2:
            both.wait()

    run(work, ["bound 1", "bound 2", "free"], frees_the_gil=lambda batch: batch == "free")
    assert set(started[:2]) == {"bound 1", "free"}


def test_a_spare_worker_helps_and_the_results_keep_their_order():
    both = threading.Barrier(2, timeout=30)

    def square(number):
        if number in (1, 2):  # neither can end unless another thread has the other
            both.wait()
        return number**2

    assert run(lambda count: shared_map(square, range(count)), [6]) == {6: [0, 1, 4, 9, 16, 25]}


def test_a_helpers_failure_is_the_batchs_failure():
    both = threading.Barrier(2, timeout=30)

    def work(count):
        owner = threading.current_thread()

        def part(number):
            if number:
                both.wait()
            if threading.current_thread() is not owner:
                raise ZeroDivisionError

        return shared_map(part, range(count))

    with pytest.raises(ZeroDivisionError):
        run(work, [3])


def test_the_interpreters_switch_interval_is_restored():
    before = sys.getswitchinterval()
    assert run(lambda _: sys.getswitchinterval(), [0])[0] < before == sys.getswitchinterval()
