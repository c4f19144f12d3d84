"""How an analysis says how far it has come, without knowing who is watching.

    with progress("Sampling", total=draws) as task:
        task.advance(len(batch))

Nothing is shown unless a display is installed with `showing`, as the command line does.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Protocol


class Cancelled(BaseException):
    """A display stopped the work. As with Ctrl-C, no analysis should catch it."""


@dataclass(eq=False)
class Task:
    """Work under way. Displays poll it, so advancing costs no more than an addition."""

    description: str
    total: float | None = None
    completed: float = 0
    started: float = field(default_factory=time.monotonic)
    is_cancelled: bool = False
    """A display sets this, from any thread, to stop the work at its next step."""

    def advance(self, amount: float = 1) -> None:
        """Count some more work as done."""
        self.completed += amount
        if self.is_cancelled:
            raise Cancelled

    def update(self, *, completed: float | None = None, total: float | None = None) -> None:
        """Set the work done, or revise the total."""
        if completed is not None:
            self.completed = completed
        if total is not None:
            self.total = total
        if self.is_cancelled:
            raise Cancelled

    @property
    def fraction(self) -> float | None:
        """The share that is done, or None when the total is unknown."""
        return min(self.completed / self.total, 1.0) if self.total else None


class Display(Protocol):
    """Whatever shows tasks to a person."""

    def add(self, task: Task) -> None:
        """Start to show a task."""

    def remove(self, task: Task) -> None:
        """Stop showing a task."""


# Worker threads start with an empty context, so work nested in a batch stays silent.
_display: ContextVar[Display | None] = ContextVar("display", default=None)


@contextmanager
def progress(description: str, total: float | None = None) -> Iterator[Task]:
    """Announce work of `total` units, or of unknown length."""
    task = Task(description, total)
    display = _display.get()
    if display is None:
        yield task
        return
    display.add(task)
    try:
        yield task
    finally:
        display.remove(task)


@contextmanager
def showing(display: Display) -> Iterator[None]:
    """Send the tasks started inside this block to `display`."""
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)
