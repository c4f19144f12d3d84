import itertools
import threading

import numpy as np
import pytest

from rorqual.errors import InputError
from rorqual.runtime.parallel import check_seed, check_threads, random_generator, run_batches
from rorqual.runtime.progress import showing


def draws(batch):
    return random_generator(1, 0, batch).random(3)


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_values_are_the_same_on_any_threads(threads):
    values = list(run_batches(draws, range(30), threads=threads))
    assert np.array_equal(values, [draws(batch) for batch in range(30)])


def test_values_come_in_order_when_a_later_batch_finishes_first():
    second_done = threading.Event()

    def work(batch):
        if batch == 0:
            assert second_done.wait(30)
        second_done.set()
        return batch

    assert list(run_batches(work, [0, 1], threads=2)) == [0, 1]


def test_endless_batches_are_read_only_a_little_ahead():
    batches = itertools.count()
    assert list(itertools.islice(run_batches(abs, batches, threads=2), 10)) == list(range(10))
    assert next(batches) <= 14


def test_no_batches_give_no_values():
    assert list(run_batches(abs, [], threads=2)) == []


def test_a_nested_call_stays_on_its_batch_s_thread():
    def outer(_):
        inner = run_batches(lambda _: threading.get_ident(), range(4), threads=4)
        return set(inner) == {threading.get_ident()}

    assert all(run_batches(outer, range(6), threads=2))


def test_an_interrupt_does_not_wait_for_running_batches_and_stops_their_nested_work():
    started, stopped = threading.Event(), threading.Event()

    def work(batch):
        if batch == 0:
            started.wait(30)
            raise KeyboardInterrupt
        try:
            for _ in run_batches(abs, itertools.count()):
                started.set()
        finally:
            stopped.set()

    with pytest.raises(KeyboardInterrupt):
        list(run_batches(work, [0, 1], threads=2))
    assert stopped.wait(30)


def test_the_error_of_the_earliest_batch_reaches_the_caller():
    def work(batch):
        raise InputError(f"batch {batch}")

    with pytest.raises(InputError, match="batch 0"):
        list(run_batches(work, range(9), threads=3))


def test_progress_counts_batches_and_only_inside_a_display():
    class Record(list):
        add = list.append

        def remove(self, task):
            self.append((task.description, task.fraction))

    record = Record()
    with showing(record):
        list(run_batches(abs, range(4), description="Replicates"))
    list(run_batches(abs, range(4), description="Unseen"))
    assert record[1:] == [("Replicates", 1.0)]


@pytest.mark.parametrize("threads", [0, -1, 1.5, True, "2", 10**6, float("nan")])
def test_impossible_threads_are_refused(threads):
    with pytest.raises(InputError, match="^threads"):
        check_threads(threads)


@pytest.mark.parametrize("seed", [-1, 1.0, None, 2**64])
def test_impossible_seeds_are_refused(seed):
    with pytest.raises(InputError, match="^seed"):
        check_seed(seed)


def test_seeds_streams_and_batches_share_no_draws():
    keys = itertools.product([0, np.int64(1)], [0, 1], [0, 1])
    assert len({x for key in keys for x in random_generator(*key).random(100)}) == 800
