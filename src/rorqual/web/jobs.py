"""Work that takes time: one job at once, with its progress, and none that nobody awaits."""

import logging
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from rorqual.errors import InputError, RunError
from rorqual.runtime.progress import Cancelled, Task, showing
from rorqual.web.words import say

Work = Callable[[], Any]

_MOST_KEPT = 12
_SECONDS_UNTIL_ABANDONED = 1.5  # an open page asks more often than this


class State(NamedTuple):
    """A job at one moment."""

    is_waiting: bool = True
    is_cancelled: bool = False
    value: Any = None
    error: InputError | None = None
    doing: str = ""
    fraction: float | None = None
    """Of the outermost task that knows its length."""


class Job:
    """It is the display of its own tasks, which is how it can stop them."""

    def __init__(self, work: Work) -> None:
        self.work = work
        self.value: Any = None
        self.error: InputError | None = None
        self.is_cancelled = False
        self.last_asked = time.monotonic()
        self.ended = threading.Event()
        self._tasks: list[Task] = []

    @property
    def is_waiting(self) -> bool:
        return not self.ended.is_set()

    def state(self) -> State:
        if not self.is_waiting:
            return State(False, self.is_cancelled, self.value, self.error)
        tasks = list(self._tasks)
        fraction = next((task.fraction for task in tasks if task.total), None)
        return State(doing=" · ".join(task.description for task in tasks), fraction=fraction)

    def add(self, task: Task) -> None:
        self._tasks.append(task)
        if self.is_cancelled:
            raise Cancelled

    def remove(self, task: Task) -> None:
        self._tasks.remove(task)

    def cancel(self) -> None:
        if self.is_waiting:
            self.is_cancelled = True
            for task in list(self._tasks):
                task.is_cancelled = True
            self.ended.set()

    def run(self) -> None:
        try:
            with showing(self):
                value = self.work()
            self.value = None if self.is_cancelled else value
        except Cancelled:
            pass
        except Exception as error:
            self.error = explained(error)
        finally:
            self.ended.set()


class Jobs:
    """Jobs by key. A key names the work and all that it reads, so a kept answer is never stale."""

    def __init__(self, setting: Callable[[], AbstractContextManager[object]]) -> None:
        """Every job runs inside `setting()`."""
        self._setting = setting
        self._jobs: OrderedDict[Hashable, Job] = OrderedDict()
        self._changed = threading.Condition()
        self._is_closed = False
        self._worker = threading.Thread(target=self._serve, name="rorqual-page", daemon=True)
        self._worker.start()

    def ask(self, works: Mapping[Hashable, Work]) -> list[Job]:
        """The job for each key, started if need be. Those of a page that was left make way."""
        with self._changed:
            now = time.monotonic()
            for key, work in works.items():
                self._jobs.setdefault(key, Job(work)).last_asked = now
                self._jobs.move_to_end(key)
            asked = [self._jobs[key] for key in works]
            if any(job.is_waiting for job in asked):
                since = now - _SECONDS_UNTIL_ABANDONED
                self._forget(lambda job: job.is_waiting and job.last_asked < since)
            ended = [job for job in self._jobs.values() if not job.is_waiting]
            self._forget(lambda job: job in ended[:-_MOST_KEPT])
            self._changed.notify()
            return asked

    def find(self, key: Hashable) -> Job | None:
        return self._jobs.get(key)

    def drop_unfinished(self) -> None:
        """After an edit. A page that still wants one of them asks again."""
        with self._changed:
            self._forget(lambda job: job.is_waiting)

    def forget_failures(self) -> None:
        with self._changed:
            self._forget(lambda job: job.is_cancelled or job.error is not None)

    def close(self, seconds: float = 1) -> None:
        with self._changed:
            self._is_closed = True
            self._forget(lambda job: True)
            self._changed.notify()
        self._worker.join(seconds)

    def _forget(self, is_unwanted: Callable[[Job], bool]) -> None:
        for key in [key for key, job in self._jobs.items() if is_unwanted(job)]:
            self._jobs.pop(key).cancel()

    def _next(self) -> Job | None:
        return next((job for job in self._jobs.values() if job.is_waiting), None)

    def _serve(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._is_closed or self._next())
                job = self._next()
            if self._is_closed:
                return
            if job is not None:
                with self._setting():
                    job.run()


def explained(error: Exception) -> InputError:
    """Any failure as a message. Only the terminal sees the traceback of an unforeseen one."""
    if isinstance(error, InputError):
        return error
    if isinstance(error, RunError):
        return InputError(error)
    if isinstance(error, OSError):
        reason = error.strerror or error
        return InputError(say("failed.disk", reason=reason), place=error.filename or "")
    if isinstance(error, MemoryError):
        return InputError(say("failed.memory"))
    logging.getLogger("rorqual").error("The page met an error.", exc_info=error)
    return InputError(say("failed.unforeseen"))
