"""How every analysis ends: its result saved, then shown."""

import errno
import os
import re
import sys
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from cyclopts import Group, Parameter

from rorqual.errors import InputError, RunError

if TYPE_CHECKING:
    from rich.console import Console

    from rorqual.results.result import Result

Source = str | os.PathLike[str]
Json = Annotated[bool, Parameter(help="Print the summary alone, as JSON.")]
Open = Annotated[bool, Parameter(help="Open the report in the browser.")]
_PIPED_WIDTH = 120


@Parameter(name="*", group=Group("Output", sort_key=1))
@dataclass(frozen=True, kw_only=True)
class Output:
    """The flags that say where a result goes."""

    out: Annotated[
        Path | None,
        Parameter(
            metavar="FOLDER", help="The folder for results. By default, results/FILE/SCENARIO."
        ),
    ] = None
    json: Json = False
    no_report: Annotated[bool, Parameter(help="Do not write report.html.")] = False
    figures: Annotated[
        Literal["png", "pdf", "svg"] | None,
        Parameter(help="Also write each figure as figures/NAME: 6.5 inches wide, at 300 dpi."),
    ] = None
    open: Open = False

    def __post_init__(self) -> None:
        """Refuse a hopeless folder before the work rather than after it."""
        if self.open and self.no_report:
            raise InputError("--open and --no-report conflict. Give one of them.")
        if self.out is not None:
            existing = next(p for p in (self.out, *self.out.parents) if os.path.lexists(p))
            if not existing.is_dir():
                raise InputError(f"--out: {existing} is a file. Give a folder.")
            if not os.access(existing, os.W_OK):
                raise InputError(f"--out: {existing} cannot be written to. Give another folder.")

    def folder(self, source: Source, scenario: str | None = None) -> Path:
        """Where the results of `source`, a file or a name, go."""
        if self.out is not None:
            return self.out
        path = Path(source)
        name = path.name if path.is_dir() else path.stem
        if path.is_dir() and path.parent.parent.name == "results":  # results/FILE/SCENARIO
            name = f"{path.parent.name}-{name}"
        return Path("results", re.sub(r"^\.*$", "results", name), scenario or "")

    def checkpoint(self, source: Source) -> Path:
        """Where a run keeps its finished batches until `finish` has saved its result."""
        return self.folder(source) / ".checkpoint"


def finish(result: "Result", output: Output, *, source: Source) -> None:
    """Save a result, then print it, its warnings and where it is.

    `source` is the main input file, or a name, from which the default folder takes its own.
    """
    folder = output.folder(source, result.summary["scenario"])
    if output.out is None:
        folder = _apart_from_other_analyses(folder, result, output.folder(source))
    try:
        result.save(folder, report=not output.no_report, figures=output.figures)
    except OSError as error:
        elsewhere = isinstance(error, PermissionError) and _saved_beside(folder, result, output)
        advice = (
            f"Close any program that has a file there open. The new results are in {elsewhere}."
            if elsewhere
            else "Free some space, close programs that have the files open, or choose another "
            "folder (--out)."
        )
        raise RunError(
            f"{folder}: the results could not be saved here ({error.strerror or error}); any "
            f"earlier ones are as they were. {advice}"
        ) from error
    if output.json:
        sys.stdout.write((folder / "summary.json").read_text(encoding="ascii"))
        warn(result.warnings)
    else:
        show(result)
        say(f"\nResults: {folder}")
        if not output.no_report:
            say(f"Report:  {folder / 'report.html'}")
        if output.figures:
            say(f"Figures: {folder / 'figures'}")
    if output.open:
        open_in_browser(folder / "report.html")


def _saved_beside(folder: Path, result: "Result", output: Output) -> Path | None:
    """On Windows a file that is open in Excel cannot be replaced. That must not cost the run."""
    whole = folder.absolute()
    beside = (whole.with_name(f"{whole.name}-{number}") for number in count(2))
    other = next(path for path in beside if not os.path.lexists(path))
    try:
        return result.save(other, report=not output.no_report, figures=output.figures)
    except OSError:
        return None


def open_in_browser(report: Path) -> None:
    import webbrowser

    if not webbrowser.open(report.resolve().as_uri()):
        print(f"No browser could be started. Open {report} yourself.", file=sys.stderr)


def _apart_from_other_analyses(folder: Path, result: "Result", parent: Path) -> Path:
    """Keep `fit stock.toml` from replacing what `assess stock.toml` left in the default folder."""
    from rorqual.results.saving import analysis_in

    analysis = result.summary["analysis"]
    places = [folder, *(folder / name for name in result.scenarios)]
    if all(analysis_in(place) in {None, analysis} for place in places):
        return folder
    return parent.with_name(f"{parent.name}-{analysis}") / folder.relative_to(parent)


def show(result: "Result") -> None:
    """Print a result's headline and main tables, then its warnings."""
    from rorqual.results.terminal import renderables

    console = _console()
    for part in renderables(result):
        console.print(part)
    if result.warnings:
        say("")
    warn(result.warnings)


def warn(warnings: list[str]) -> None:
    """Print warnings on standard error."""
    from rorqual.results.terminal import text

    sys.stdout.flush()
    for warning in warnings:
        line = text("Warning: ", "bold yellow") + text(warning)
        _console(stderr=True).print(line, soft_wrap=True)


def say(line: str) -> None:
    """Print a line just as it is, so that a path in it can be copied."""
    print("".join(letter if letter.isprintable() or letter == "\n" else " " for letter in line))


def print_json(value: Any) -> None:
    """Print strict JSON."""
    from rorqual.results.encoding import to_json

    sys.stdout.write(to_json(value))


def _console(*, stderr: bool = False) -> "Console":
    from rich.console import Console

    class PipeAwareConsole(Console):
        def on_broken_pipe(self) -> None:
            raise BrokenPipeError(errno.EPIPE, "Broken pipe")

    stream = sys.stderr if stderr else sys.stdout
    return PipeAwareConsole(file=stream, width=None if stream.isatty() else _PIPED_WIDTH)
