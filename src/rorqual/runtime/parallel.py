"""Running batches of work in order, on threads or on a Dask cluster."""

import numbers
import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sized
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from rorqual.errors import InputError
from rorqual.runtime.checkpoint import Checkpoint
from rorqual.runtime.cluster import cluster_workers
from rorqual.runtime.progress import Task, progress
from rorqual.spelling import Option, Spelling, current_spelling, spelt

if TYPE_CHECKING:
    from distributed import Client

__all__ = [
    "Checkpoint",
    "Scheduler",
    "check_count",
    "check_seed",
    "check_threads",
    "random_generator",
    "run_batches",
]

Scheduler: TypeAlias = "str | Client | None"
Batch = TypeVar("Batch")
Value = TypeVar("Value")

MOST_THREADS = 1024
LARGEST_SEED = 2**64 - 1
_BATCHES_IN_FLIGHT_PER_THREAD = 2
_POLL_SECONDS = 0.2  # Windows delivers Ctrl-C only between waits

_worker = threading.local()


def check_count(option: str, value: object, *, least: int = 1, most: int | None = None) -> int:
    """Return `value` as an int, or refuse it in the name of its `option`."""
    if not isinstance(value, bool) and isinstance(value, numbers.Integral):
        count = int(value)
        if count >= least and (most is None or count <= most):
            return count
    span = f"of {least:,} or more" if most is None else f"from {least:,} to {most:,}"
    raise InputError(f"{value!r} cannot be used. Give a whole number {span}.", key=Option(option))


def check_seed(seed: object) -> int:
    """Return a valid seed."""
    return check_count("seed", seed, least=0, most=LARGEST_SEED)


def check_threads(threads: object) -> int:
    """Return a valid number of threads; None means one for each core this process may use."""
    if threads is not None:
        return check_count("threads", threads, most=MOST_THREADS)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def random_generator(seed: int, *key: int) -> np.random.Generator:
    """The generator for one `(stream, batch)`, the same whichever thread or worker asks."""
    return np.random.default_rng(np.random.SeedSequence(check_seed(seed), spawn_key=key))


def run_batches(
    function: Callable[[Batch], Value],
    batches: Iterable[Batch],
    *,
    threads: int | None = None,
    scheduler: Scheduler = None,
    checkpoint: Checkpoint | None = None,
    description: str | None = None,
) -> Generator[Value, None, None]:
    """Yield `function(batch)` for each batch, in order.

    Only a few batches are in flight at once, so `batches` may be endless: leave the loop to stop.
    How far it is read ahead depends on the workers, so it must not depend on the values yielded.
    A call made from inside another call's batch runs on that batch's own thread.

    Parameters
    ----------
    threads
        How many threads to use. By default, one for each core.
    scheduler
        The address of a Dask scheduler, or a client, to use instead of threads. `function` is
        sent once, and the batches of a worker that dies are run again on another.
    checkpoint
        Where finished batches are kept, so that the same job resumes. Each value must then be
        an array or a dict of arrays.
    description
        What the progress display calls this work. Without it, none is shown.
    """
    thread_count = check_threads(threads)
    total = len(batches) if isinstance(batches, Sized) else None
    with (
        progress(description, total) if description else nullcontext(Task("")) as task,
        _workers(function, thread_count, scheduler, total) as workers,
    ):
        for index, collect in _read_ahead(_start(batches, workers, checkpoint), workers.capacity):
            value = collect()
            if checkpoint is not None and index is not None:
                checkpoint.save(index, value)
            task.advance()
            yield value


@dataclass(frozen=True)
class _Workers:
    """`submit(batch)` starts a batch and returns the call that waits for its value."""

    submit: Callable[[Any], Callable[[], Any]]
    capacity: Callable[[], int]


_Started: TypeAlias = tuple[int | None, Callable[[], Any]]


def _start(
    batches: Iterable[Any], workers: _Workers, checkpoint: Checkpoint | None
) -> Iterator[_Started]:
    """Start each batch as it is asked for. One restored from the checkpoint has no index."""
    for index, batch in enumerate(batches):
        saved = None if checkpoint is None else checkpoint.load(index)
        if saved is None:
            yield index, workers.submit(batch)
        else:
            yield None, partial(lambda value: value, saved)


def _read_ahead(started: Iterator[_Started], capacity: Callable[[], int]) -> Iterator[_Started]:
    in_flight: deque[_Started] = deque()
    for batch in started:
        in_flight.append(batch)
        while len(in_flight) >= capacity():
            yield in_flight.popleft()
    while in_flight:
        yield in_flight.popleft()


@contextmanager
def _workers(
    function: Callable[[Any], Any], threads: int, scheduler: Scheduler, total: int | None
) -> Iterator[_Workers]:
    nested = getattr(_worker, "abandoned", None) is not None
    function = partial(_run_spelt, current_spelling(), function)
    if scheduler is not None and not nested:
        with cluster_workers(partial(_run_on_cluster, function), scheduler) as (submit, slots):
            yield _Workers(submit, lambda: _BATCHES_IN_FLIGHT_PER_THREAD * slots() + 1)
    elif nested or threads == 1 or total == 1:
        yield _Workers(lambda batch: partial(_run_here, function, batch), lambda: 1)
    else:
        with _thread_workers(function, threads) as workers:
            yield workers


@contextmanager
def _thread_workers(function: Callable[[Any], Any], threads: int) -> Iterator[_Workers]:
    abandoned = threading.Event()
    pool = ThreadPoolExecutor(
        threads, "rorqual", initializer=setattr, initargs=(_worker, "abandoned", abandoned)
    )

    def submit(batch: Any) -> Callable[[], Any]:
        future = pool.submit(function, batch)

        def collect() -> Any:
            while not future.done():
                wait([future], _POLL_SECONDS)
            return future.result()

        return collect

    try:
        yield _Workers(submit, lambda: _BATCHES_IN_FLIGHT_PER_THREAD * threads)
    finally:
        # Not waiting keeps Ctrl-C prompt; a running batch stops at its next nested batch.
        abandoned.set()
        pool.shutdown(wait=False, cancel_futures=True)


def _run_spelt(spelling: Spelling, function: Callable[[Any], Any], batch: Any) -> Any:
    with spelt(spelling):
        return function(batch)


class _AbandonedError(Exception):
    """Nobody waits for this batch any longer."""


def _run_here(function: Callable[[Any], Any], batch: Any) -> Any:
    abandoned = getattr(_worker, "abandoned", None)
    if abandoned is not None and abandoned.is_set():
        raise _AbandonedError
    return function(batch)


def _run_on_cluster(function: Callable[[Any], Any], batch: Any) -> Any:
    _worker.abandoned = threading.Event()
    try:
        return function(batch)
    finally:
        _worker.abandoned = None
