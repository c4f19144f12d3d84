"""The `rorqual` command: finds the subcommand, runs it, and turns failures into exit statuses."""

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from itertools import pairwise
from typing import NoReturn

from rorqual.cli.catalogue import COMMANDS, WITH_A_REPORT, overview
from rorqual.cli.characters import use_nearest_characters
from rorqual.errors import InputError, RunError
from rorqual.spelling import spelt
from rorqual.version import VERSION

DONE, FAILED, BAD_INPUT = 0, 1, 2


def main() -> NoReturn:
    """Run the command line and exit."""
    use_nearest_characters()
    # Our threads each run a batch; a linear algebra library's own threads would only fight them.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # it would search every package
    gc.set_threshold(400_000)  # imports and figures make many objects and little garbage
    with _painter(sys.argv[1:]):
        status = run(sys.argv[1:])
    if status != DONE:
        _exit_at_once(status)
    gc.freeze()  # or exit would search them all once more
    sys.exit(status)


def _painter(words: list[str]) -> AbstractContextManager[None]:
    """Started before the words are parsed, since its imports take as long as ours."""
    alone = {"--no-report", "--help", "-h", "--threads=1"} & {
        *words,
        *map("=".join, pairwise(words)),
    }
    if not words or words[0] not in WITH_A_REPORT or alone or os.cpu_count() == 1:
        return nullcontext()
    from rorqual.results.painter import painter_for

    return painter_for("assess" if words[0] == "demo" else words[0])


def _exit_at_once(status: int) -> NoReturn:
    """An ordinary exit would wait for batches that are still running."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
    os._exit(status)


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status."""
    try:
        _dispatch(list(arguments))
        sys.stdout.flush()
    except InputError as error:
        return _complain(f"Error: {error}", BAD_INPUT)
    except BrokenPipeError:
        return FAILED
    except RunError as error:
        return _complain(f"Error: {error}", FAILED)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _complain(f"Error: {place}{error.strerror or error}.", FAILED)
    except MemoryError:
        return _complain("Error: out of memory. Ask for a smaller job, or fewer --threads.", FAILED)
    except (KeyboardInterrupt, SystemError) as error:
        if not _interrupted(error):
            raise
        return _complain("Interrupted.", FAILED)
    return DONE


def _interrupted(error: BaseException | None) -> bool:
    """Ctrl-C inside a compiled kernel surfaces as the cause of a SystemError."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__
    return error is not None


def _complain(message: str, status: int) -> int:
    printable = "".join(c if c.isprintable() or c == "\n" else " " for c in message)
    with suppress(OSError):
        print(printable, file=sys.stderr)
    return status


def _dispatch(arguments: list[str]) -> None:
    match arguments:
        case [] | ["--help" | "-h" | "help"]:
            print(overview())
        case ["--version"]:
            print(VERSION)
        case ["--help" | "-h" | "help", name]:
            _dispatch([name, "--help"])
        case [name, *_] if name in COMMANDS:
            _run_command(name, arguments)
        case [name, *_]:
            import difflib

            near = difflib.get_close_matches(name.lower(), COMMANDS, n=1)
            guess = f"Did you mean {near[0]}? " if near else ""
            raise InputError(f'there is no command "{name}". {guess}`rorqual --help` lists them.')


def _run_command(name: str, arguments: list[str]) -> None:
    from cyclopts import CycloptsError

    from rorqual.cli.commands import run_command
    from rorqual.cli.display import progress_display
    from rorqual.cli.flags import Command
    from rorqual.cli.mistakes import explain_mistake
    from rorqual.cli.spelling import as_flag
    from rorqual.cli.whole_numbers import refuse_rounding

    command = Command(name)
    with spelt(as_flag):
        try:
            keywords = command.parse(arguments)
        except CycloptsError as error:
            raise InputError(explain_mistake(name, arguments, error)) from None
        if keywords is not None:
            refuse_rounding(command, arguments)
            with progress_display():
                run_command(name, keywords, command.arguments)
