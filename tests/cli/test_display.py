import io
import sys
import time

import pytest

from rorqual.cli import display
from rorqual.runtime.progress import progress


class Screen(io.StringIO):
    def __init__(self, terminal):
        super().__init__()
        self.isatty = lambda: terminal

    def shows(self, text):
        for _ in range(3000):
            if text in self.getvalue():
                return True
            time.sleep(0.01)
        return False


@pytest.fixture(params=[False, True], ids=["log", "terminal"])
def open_screen(request, monkeypatch):
    def install(quiet_seconds):
        monkeypatch.setenv("TERM", "xterm")
        monkeypatch.setattr(display, "QUIET_SECONDS", quiet_seconds)
        monkeypatch.setattr(display, "LOG_SECONDS", 0)
        monkeypatch.setattr(display, "POLL_SECONDS", 0.01)
        monkeypatch.setattr(sys, "stderr", Screen(request.param))
        return sys.stderr

    return install


def test_quick_work_shows_nothing(open_screen):
    screen = open_screen(3600)
    with display.progress_display(), progress("Sampling", 4):
        time.sleep(0.05)
    assert screen.getvalue() == ""


def test_long_work_shows_how_far_it_is(open_screen):
    screen = open_screen(0)
    with display.progress_display(), progress("Sampling [/b]", 4) as task:
        task.advance()
        assert screen.shows("25%")
    assert "Sampling [/b]" in screen.getvalue()
    assert ("\x1b" in screen.getvalue()) == screen.isatty()


def test_compiling_is_announced(open_screen):
    import numba
    from numba.extending import overload

    screen, seen = open_screen(0), []

    def slow_to_compile(): ...

    @overload(slow_to_compile)
    def _():
        seen.append(screen.shows("Compiling"))
        return lambda: 1

    with display.progress_display():
        assert numba.njit(lambda: slow_to_compile())() == 1
    assert seen[0]
