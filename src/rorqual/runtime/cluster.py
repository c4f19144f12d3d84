"""Sending batches to the workers of a Dask cluster."""

import logging
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rorqual.errors import InputError, RunError
from rorqual.runtime.progress import progress
from rorqual.spelling import Option
from rorqual.version import VERSION

CONNECT_SECONDS = 10.0
WORKERLESS_SECONDS = 600.0  # long enough for a queueing system to start or replace workers
_POLL_SECONDS = 1.0

Submit = Callable[[Any], Callable[[], Any]]


@contextmanager
def cluster_workers(
    function: Callable[[Any], Any], scheduler: Any
) -> Iterator[tuple[Submit, Callable[[], int]]]:
    """Give a way to start a batch and wait for it, and a count of the cluster's threads."""
    with _client(scheduler) as client:
        job = _Job(client, function)
        try:
            yield job.submit, job.threads
        finally:
            job.release()


@contextmanager
def _client(scheduler: Any) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            f"{Option('scheduler')} needs Dask, which is not installed. Install Rorqual with its "
            'cluster extra (python -m pip install "rorqual[cluster]"), or leave it out.',
            setting="scheduler",
        ) from None
    if isinstance(scheduler, Client):
        if scheduler.status != "running":
            raise InputError(
                "this Dask client is closed. Give one that is running.", key=Option("scheduler")
            )
        yield scheduler
        return
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(
            f"{scheduler!r} cannot be used. Give the address that `dask scheduler` "
            "prints, such as tcp://127.0.0.1:8786, or in Python a Dask client.",
            key=Option("scheduler"),
        )
    try:
        with progress("Connecting to the Dask scheduler"):
            client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {scheduler} ({error}). Give the address "
            "that `dask scheduler` prints, or leave it out to use threads.",
            key=Option("scheduler"),
        ) from None
    with _quiet(logging.getLogger("distributed")), client:
        yield client


@contextmanager
def _quiet(logger: logging.Logger) -> Iterator[None]:
    """We explain a lost scheduler in a line, where Dask would log a page of traceback."""
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        logger.setLevel(level)


class _Job:
    """One function on a cluster, and its batches in flight."""

    def __init__(self, client: Any, function: Callable[[Any], Any]) -> None:
        import cloudpickle

        try:
            pickled = cloudpickle.dumps(function)
        except Exception as error:
            raise InputError(
                f"scheduler: the work cannot be sent to Dask workers ({error}). Keep open files "
                "and locks out of your own functions, or use threads."
            ) from error
        self._client, self._call = client, _caller()
        self._name = f"rorqual-{uuid.uuid4().hex}"
        # A task, unlike scattered data, is made again when the worker that holds it dies.
        self._function = client.submit(bytes, pickled, key=f"{self._name}-function")
        self._in_flight: set[Any] = set()
        self._submitted = 0
        self._threads = 0
        self._counted = -float("inf")

    def threads(self) -> int:
        """The threads of all workers, counted afresh now and then as workers come and go."""
        if time.monotonic() - self._counted > _POLL_SECONDS:
            with _explained():
                self._threads = sum(self._client.nthreads().values())
            self._counted = time.monotonic()
        return self._threads

    def submit(self, batch: Any) -> Callable[[], Any]:
        import cloudpickle

        self._submitted += 1
        with _explained():
            # As bytes, the batch is safe from Dask's rewriting of lists, tuples and dataclasses.
            future = self._client.submit(
                self._call,
                VERSION,
                self._function,
                cloudpickle.dumps(batch),
                key=f"{self._name}-{self._submitted}",
                priority=-self._submitted,
            )
        self._in_flight.add(future)
        return lambda: self._collect(future)

    def _collect(self, future: Any) -> Any:
        import cloudpickle

        last_seen = time.monotonic()
        while True:
            try:
                with _explained():
                    state, pickled = future.result(timeout=_POLL_SECONDS)
                break
            except TimeoutError:
                if self.threads():
                    last_seen = time.monotonic()
                else:
                    self._await_workers(last_seen + WORKERLESS_SECONDS)
        self._in_flight.discard(future)
        outcome = cloudpickle.loads(pickled)
        if state == "unfit":
            raise InputError(
                f"a Dask worker has {outcome}, and this is Rorqual {VERSION}, so their numbers "
                "could differ. Install this version on every worker, and restart them.",
                key=Option("scheduler"),
            )
        if state == "failed":
            raise outcome
        return outcome

    def _await_workers(self, deadline: float) -> None:
        with progress("Waiting for a Dask worker to join"):
            while not self.threads():
                if time.monotonic() > deadline:
                    raise RunError("The Dask scheduler has no workers. Start some and run again.")
                time.sleep(_POLL_SECONDS / 4)

    def release(self) -> None:
        for future in (*self._in_flight, self._function):
            future.release()


def _caller() -> Callable[[str, bytes, bytes], tuple[str, bytes]]:
    """A nested function travels whole, so it runs even on a worker that lacks Rorqual."""

    def call(version: str, function: bytes, batch: bytes) -> tuple[str, bytes]:
        """A batch's own errors travel as values, apart from the cluster's."""
        import importlib

        import cloudpickle

        try:
            found = f"Rorqual {importlib.import_module('rorqual').__version__}"
        except (ImportError, AttributeError):
            found = "no Rorqual"
        if found != f"Rorqual {version}":
            return "unfit", cloudpickle.dumps(found)
        try:
            return "done", cloudpickle.dumps(cloudpickle.loads(function)(cloudpickle.loads(batch)))
        except Exception as error:
            return "failed", cloudpickle.dumps(error)

    return call


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except TimeoutError:
        raise
    except Exception as error:
        raise RunError(
            f"The Dask cluster failed ({type(error).__name__}: {error}). Check that its scheduler "
            "runs and that its workers have this version of Rorqual, then run again."
        ) from error
