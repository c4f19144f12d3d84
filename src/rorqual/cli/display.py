"""Progress on standard error: bars in a terminal, and occasional lines in a log."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from rorqual.runtime.progress import Task, showing

if TYPE_CHECKING:
    from rich.live import Live
    from rich.table import Table

QUIET_SECONDS = 1.0
LOG_SECONDS = 10.0
POLL_SECONDS = 0.1
COMPILING = "Compiling for this computer (first run only)"


@contextmanager
def progress_display() -> Iterator[None]:
    """Show the progress of whatever runs inside, once it has gone on for a second."""
    display = _Display(_Bars() if sys.stderr.isatty() else _Lines())
    try:
        with showing(display):
            yield
    finally:
        display.close()


class _Display:
    def __init__(self, view: "_Bars | _Lines") -> None:
        self._view = view
        self._tasks: list[Task] = []
        self._lock = threading.RLock()
        self._closed = threading.Event()
        self._compiler = _CompilerWatch(self)
        self._compiler.attach()
        self._thread = threading.Thread(target=self._watch, name="rorqual-progress", daemon=True)
        self._thread.start()

    def add(self, task: Task) -> None:
        with self._lock:
            self._tasks.append(task)

    def remove(self, task: Task) -> None:
        with self._lock, suppress(OSError):
            self._tasks.remove(task)
            if not self._tasks:  # at once, because the result may be printed next
                self._view.clear()

    def close(self) -> None:
        self._closed.set()
        self._thread.join()
        self._compiler.detach()
        with suppress(OSError):
            self._view.clear()

    def _watch(self) -> None:
        opened = time.monotonic()
        while not self._closed.wait(POLL_SECONDS):
            self._compiler.attach()
            with self._lock, suppress(OSError):
                if self._tasks and time.monotonic() - opened >= QUIET_SECONDS:
                    self._view.show(self._tasks)


class _CompilerWatch:
    """Keeps a task open while numba compiles. Loading a kernel from the cache raises no event."""

    def __init__(self, display: _Display) -> None:
        self._display = display
        self._events: Any = None
        self._listener: Any = None
        self._depth = 0  # numba compiles under one lock, so events never come from two threads
        self._task: Task | None = None

    def attach(self) -> None:
        """Listen as soon as the command has imported numba, which many never do."""
        events: Any = sys.modules.get("numba.core.event")
        if self._events is None and hasattr(events, "unregister"):
            methods = {"on_start": self._start, "on_end": self._end}
            self._events = events
            self._listener = type("Listener", (events.Listener,), methods)()
            events.register("numba:compile", self._listener)

    def detach(self) -> None:
        if self._events is not None:
            self._events.unregister("numba:compile", self._listener)

    def _start(self, _: object) -> None:
        self._task = self._task or Task(COMPILING)
        self._depth += 1
        if self._depth == 1:
            self._display.add(self._task)

    def _end(self, _: object) -> None:
        if self._task is not None and self._depth == 1:
            self._display.remove(self._task)
        self._depth = max(self._depth - 1, 0)


def _amount(task: Task) -> str:
    if task.fraction is not None:
        return f"{int(100 * task.fraction)}%"
    return f"{task.completed:,.0f}" if task.completed else ""


class _Lines:
    """A line now and then, and one as soon as compiling starts."""

    def __init__(self) -> None:
        self._written = -float("inf")
        self._said_compiling = False

    def show(self, tasks: list[Task]) -> None:
        now = time.monotonic()
        compiling = any(task.description == COMPILING for task in tasks)
        due = now - self._written >= LOG_SECONDS and now - tasks[0].started >= QUIET_SECONDS
        if due or (compiling and not self._said_compiling):
            parts = [f"{task.description} {_amount(task)}".strip() for task in tasks]
            print("; ".join(parts) + " ...", file=sys.stderr, flush=True)
            self._written = now
            self._said_compiling |= compiling

    def clear(self) -> None:
        """Lines stay in the log."""


class _Bars:
    """A bar for each task, wiped when the work ends."""

    def __init__(self) -> None:
        self._live: Live | None = None

    def show(self, tasks: list[Task]) -> None:
        from rich.console import Console
        from rich.live import Live

        if self._live is None:
            self._live = Live(
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
            )
            self._live.start()
        self._live.update(_bars(tasks), refresh=True)

    def clear(self) -> None:
        if self._live is not None:
            self._live.stop()
            self._live = None


def _bars(tasks: list[Task]) -> "Table":
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    grid = Table.grid(padding=(0, 1))
    for task in tasks:
        minutes, seconds = divmod(int(time.monotonic() - task.started), 60)
        bar = ProgressBar(task.total or None, task.completed, width=20)
        grid.add_row(Text(task.description), bar, _amount(task), f"{minutes}:{seconds:02}")
    return grid
