"""`serve`: the local page."""

import os
import socket
import sys
import threading
import warnings
import webbrowser
from contextlib import suppress
from pathlib import Path

import uvicorn

from rorqual.errors import InputError, ResultWarning
from rorqual.spelling import Option
from rorqual.web.guards import LOOPBACK, Door

_LAST_PORT = 65_535
_SECONDS_TO_CLOSE = 1


def serve(
    folder: str | os.PathLike[str] = ".", *, port: int | None = None, no_browser: bool = False
) -> None:
    """Open a page in the browser that leads from your spreadsheets to a report.

    The page runs on this computer alone, until you press Ctrl-C. Its address is printed.

    Parameters
    ----------
    folder
        Where the page keeps stock files and copies of your tables. It touches nothing outside.
    port
        The port to listen on. By default, any that is free.
    no_browser
        Only print the address.
    """
    path = _working_folder(folder)
    with _listen(port) as listener, warnings.catch_warnings():
        warnings.simplefilter("ignore", ResultWarning)  # the page shows them its own way
        _make(path)
        door = Door(listener.getsockname()[1])
        sys.stdout.write(f"{door.address}\n")
        sys.stdout.flush()
        sys.stderr.write(f"Working in {path.resolve()}. Press Ctrl-C to stop.\n")
        if not no_browser:  # a browser in the terminal would not return until it was closed
            threading.Thread(target=webbrowser.open, args=[door.address], daemon=True).start()
        with suppress(KeyboardInterrupt):
            server_for(path, door).run([listener])


def server_for(folder: Path, door: Door) -> uvicorn.Server:
    from rorqual.web.app import make_app  # slow, and meanwhile the browser can start

    settings = uvicorn.Config(
        make_app(folder, door),
        log_config=None,
        log_level="error",
        access_log=False,
        proxy_headers=False,
        server_header=False,
        ws="none",
        timeout_graceful_shutdown=_SECONDS_TO_CLOSE,
    )
    return uvicorn.Server(settings)


def _working_folder(folder: str | os.PathLike[str]) -> Path:
    path = Path(folder)
    if any(place.is_file() for place in (path, *path.parents)):
        raise InputError(
            "this is a file, or lies under one. Give a folder: the page lists the stock files in "
            "it.",
            place=path,
        )
    return path


def _make(path: Path) -> None:
    with suppress(OSError):
        path.mkdir(parents=True, exist_ok=True)
    if not (path.is_dir() and os.access(path, os.W_OK)):
        raise InputError("this folder cannot be written to. Give another.", place=path)


def _listen(port: int | None) -> socket.socket:
    if port is not None and (type(port) is not int or not 0 <= port <= _LAST_PORT):
        raise InputError(
            f"found {port!r}. Give a whole number up to {_LAST_PORT}.", key=Option("port")
        )
    try:
        return socket.create_server((LOOPBACK, port or 0))
    except OSError as error:
        raise InputError(
            f"{port} cannot be used ({os.strerror(error.errno or 0)}). Give another, or leave it "
            "out.",
            key=Option("port"),
        ) from None
