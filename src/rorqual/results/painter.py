"""A second process that draws reports, since matplotlib is slow to import and holds the GIL.

It gets ready on another core while the analysis runs. Whatever it fails to draw is drawn here.
"""

import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING

from rorqual.spelling import Spelling, current_spelling, spelt

if TYPE_CHECKING:
    from rorqual.results.contents import Contents

_START = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from rorqual.results.painter import serve; serve(sys.argv[1])"
)
_painter: ContextVar["subprocess.Popen[bytes] | None"] = ContextVar("painter", default=None)


@contextmanager
def painter_for(analysis: str) -> Iterator[None]:
    """Share out the reports that are saved inside this block."""
    command, pipe = [sys.executable, "-c", _START, analysis, *sys.path], subprocess.PIPE
    try:
        process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
    except OSError:
        yield
        return
    token = _painter.set(process)
    try:
        yield
    finally:
        _painter.reset(token)
        process.kill()


def start_pages(results: Sequence["Contents"]) -> Callable[[int], bytes]:
    """Start on the reports, and return the call that gives each by its place."""
    waiting, process = deque(range(len(results))), _painter.get()
    pages: list[Future[bytes | None]] = [Future() for _ in results]

    def send(process: "subprocess.Popen[bytes]", spelling: Spelling, place: int) -> None:
        assert process.stdin is not None and process.stdout is not None
        with suppress(IndexError):
            while True:
                try:
                    process.stdin.write(pickle.dumps((results[place], spelling)))
                    process.stdin.flush()
                    pages[place].set_result(pickle.load(process.stdout))
                except Exception:
                    pages[place].set_result(None)
                    return
                place = waiting.popleft()

    def page(wanted: int) -> bytes:
        with suppress(IndexError):
            while not pages[wanted].done():
                place = waiting.popleft()
                pages[place].set_result(_page(results[place]))
        return pages[wanted].result() or _page(results[wanted])

    if process is not None and waiting:
        first = process, current_spelling(), waiting.popleft()
        threading.Thread(target=send, args=first, daemon=True).start()
    return page


def _page(result: "Contents") -> bytes:
    """A result of version 1.0 keeps its own page, which holds more than could be made again."""
    from rorqual.results.page import render_page

    return result._saved_page or render_page(result).encode("utf-8", "replace")


def serve(analysis: str) -> None:
    """The painter's own life, which ends when its input does."""
    import gc

    gc.set_threshold(400_000)
    output, sys.stdout = sys.stdout.buffer, sys.stderr
    from rorqual.results.figures import figures_module
    from rorqual.results.page import warm_up

    figures_module(analysis)
    warm_up()
    while True:
        result, spelling = pickle.load(sys.stdin.buffer)
        with spelt(spelling):
            pickle.dump(_page(result), output)
        output.flush()
