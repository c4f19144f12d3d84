"""`rorqual init`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter

from rorqual.cli import flags
from rorqual.cli.output import print_json, say, warn
from rorqual.cli.table_flags import TableSettings, with_settings

if TYPE_CHECKING:
    from rorqual.commands.init import NewStock


def run(
    out: Annotated[Path, Parameter(metavar="FILE")] = Path("stock.toml"),
    *,
    catches: Annotated[Path, Parameter(metavar="FILE")],
    surveys: Annotated[Path, Parameter(metavar="FILE")],
    catches_set: TableSettings = None,
    surveys_set: TableSettings = None,
    name: str | None = None,
    surveys_are: Literal["absolute", "index"] | None = None,
    start_year: Annotated[int | None, Parameter(metavar="YEAR")] = None,
    force: bool = False,
    json: flags.Json = False,
) -> None:
    """Write a commented stock file for your own tables, and say which assumptions to review.

    Parameters
    ----------
    out
        The stock file to write, or a folder for it.
    catches
        A table of years and catches: CSV, text or a workbook.
    surveys
        A table of years, abundance estimates and their CVs, standard errors or intervals.
    name
        The stock's name, for reports.
    surveys_are
        Estimates of the whole stock, or an index of it. By default their heading decides.
    start_year
        Start the model in this year, at an unknown size, and not at K before the first catch.
    force
        Replace the stock file if it is already there.
    """
    from rorqual.commands.init import write_stock

    tables = with_settings(catches, catches_set), with_settings(surveys, surveys_set)
    new = write_stock(out, *tables, name, surveys_are, start_year, force)
    warnings = [*new.catches.warnings, *new.surveys.warnings]
    if json:
        print_json(
            {
                "file": str(new.path),
                "catches": new.catches.summary(),
                "data": {"surveys": new.surveys.summary()},
                "review": new.review,
                "warnings": warnings,
            }
        )
        warn(warnings)
    else:
        _describe(new, warnings)


def _describe(new: "NewStock", warnings: list[str]) -> None:
    import shutil
    import textwrap

    from rorqual.inputs.tables.source import for_shell

    width = max(min(shutil.get_terminal_size().columns - 1, 100), 40)

    def item(mark: str, text: str) -> None:
        indent = " " * len(mark)
        say(textwrap.fill(text, width, initial_indent=mark, subsequent_indent=indent))

    for title, reading in (("Catches", new.catches), ("Surveys", new.surveys)):
        say(f"{title}: {reading.overview()}")
        for note in reading.notes():
            item("  ", note)
    say(f"\nWrote {new.path}. Assumptions to review:")
    for number, sentence in enumerate(new.review, start=1):
        item(f"  {number}. ", sentence)
    if warnings:
        say("")
    warn(warnings)
    say(f"\nRun it with:\n  rorqual assess {for_shell(new.path.as_posix())}")
