"""Running a command: its public function is called, and what it returns is saved and shown."""

import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Container
from contextlib import ExitStack, redirect_stdout
from json import loads
from pathlib import Path
from typing import TYPE_CHECKING, Any
from warnings import catch_warnings, simplefilter

import rorqual
from rorqual.cli.catalogue import function_name
from rorqual.cli.output import Output, finish, open_in_browser, print_json, say, show, warn
from rorqual.spelling import Option, for_shell

if TYPE_CHECKING:
    from rorqual.results.result import Result

# The arguments after which a folder of results is named, in order.
_SOURCES = ("stock", "settings", "data_file", "catches", "surveys")


def run_command(name: str, keywords: dict[str, Any], parameters: Container[str]) -> None:
    """`parameters` are those of the function; `keywords` hold the terminal's own flags too."""
    with catch_warnings():
        simplefilter("ignore", rorqual.ResultWarning)  # the terminal prints them its own way
        if name in _OWN_ENDINGS:
            _OWN_ENDINGS[name](**keywords)
        else:
            _analyse(name, keywords, parameters)


def _analyse(name: str, keywords: dict[str, Any], parameters: Container[str]) -> None:
    output, source = keywords.pop("output"), _source(keywords)
    with ExitStack() as stack:
        if "checkpoint" in parameters:
            from rorqual.runtime.checkpoint import cleared_on_success

            keywords["checkpoint"] = output.checkpoint(source)
            stack.enter_context(cleared_on_success())
        with redirect_stdout(sys.stderr):  # what a user's rule prints must not spoil the JSON
            result = getattr(rorqual, function_name(name))(**keywords)
        replaced = name == "limit" and _replaces_another_limit(result, output, source)
    finish(result, output, source=source)
    if replaced:
        warn(
            [
                "That folder held a limit made from other figures, which this one has replaced. To "
                f"keep each stock's, give it a {Option('name')} or a folder ({Option('out')})."
            ]
        )


def _replaces_another_limit(result: "Result", output: Output, source: str | Path) -> bool:
    """Figures typed as flags have no file after which to name their folder."""
    if output.out is not None or isinstance(source, Path):
        return False
    try:
        earlier = loads((output.folder(source, "reference") / "summary.json").read_bytes())
        return bool(earlier["provenance"]["settings"] != result.provenance["settings"])
    except (OSError, ValueError, LookupError, TypeError):
        return False


def _source(keywords: dict[str, Any]) -> str | Path:
    if name := keywords.get("name"):
        words = re.findall(r"\w+", f"{name[:60]} {keywords.get('rule') or ''} limit")
        return "-".join(words).lower()
    for given in filter(None, map(keywords.get, _SOURCES)):
        return Path(given["file"] if isinstance(given, dict) else given)
    return f"{keywords.get('rule')}-limit"


def _demo(output: Output, **keywords: Any) -> None:
    finish(rorqual.demo(**keywords), output, source="bowhead")
    if not output.json:
        say("\nNext: `rorqual example bowhead` copies this stock file and its tables to edit;")
        say("`rorqual init --catches FILE --surveys FILE` writes one for your own stock.")


def _report(open: bool, **keywords: Any) -> None:
    with catch_warnings(record=True) as issued:
        simplefilter("always", rorqual.ResultWarning)
        page = rorqual.report(**keywords)
    warn([str(each.message) for each in issued if each.category is rorqual.ResultWarning])
    say(f"Report:  {page}")
    if keywords["figures"]:
        say(f"Figures: {page.with_name('figures')}")
    if open:
        open_in_browser(page)


def _check(json: bool, out: Path | None, open: bool, **keywords: Any) -> None:
    result = rorqual.check(**keywords)
    if out or open:
        finish(result, Output(out=out, json=json, open=open), source=keywords["stock"])
    elif json:
        print_json(result.summary)
        warn(result.warnings)
    else:
        show(result)


def _init(json: bool, **keywords: Any) -> None:
    from rorqual.analyses.assessment.init import write_stock

    new = write_stock(**keywords)
    warnings, summaries = new.warnings, {key: each.summary() for key, each in new.readings.items()}
    if json:
        written: dict[str, Any] = {"file": str(new.path), "catches": summaries.pop("catches", {})}
        for key, summary in summaries.items():
            section, _, name = key.partition(".")
            written.setdefault(section, {})[name] = summary
        assumptions = [each._asdict() for each in new.assumptions]
        print_json(
            written | {"review": new.review, "assumptions": assumptions, "warnings": warnings}
        )
        warn(warnings)
        return
    for key, reading in new.readings.items():
        title = {"catches": "Catches", "data.surveys": "Surveys"}.get(key, key)
        say(f"{title}: {reading.overview()}")
        for note in reading.notes():
            _item("  ", note)
    say(f"\nWrote {new.path}. Assumptions to review:")
    for number, sentence in enumerate(new.review, start=1):
        _item(f"  {number}. ", sentence)
    if warnings:
        say("")
    warn(warnings)
    say(f"\nRun it with:\n  rorqual assess {for_shell(new.path.as_posix())}")


def _example(name: str | None, folder: str | Path) -> None:
    from rorqual.analyses.example import find_example

    if name is None:
        examples = rorqual.example()
        indent = max(map(len, examples), default=0) + 2
        for key, description in examples.items():
            _item(key.ljust(indent), description)
        say("\nCopy one with: rorqual example NAME [FOLDER]")
        return
    path, chosen = rorqual.example(name, folder), find_example(name)
    tables = [file.name for file in chosen.files if file.name != path.name]
    say(f"Copied {path}" + (f" with {', '.join(tables)}." if tables else "."))
    say("\nRun it with:")
    if Path(folder) != Path():
        say(f'  cd "{folder}"' if " " in str(folder) else f"  cd {folder}")
    for command in chosen.commands:
        say(f"  {command}")


def _item(mark: str, text: str) -> None:
    width = max(min(shutil.get_terminal_size().columns - 1, 100), len(mark) + 35)
    say(textwrap.fill(text, width, initial_indent=mark, subsequent_indent=" " * len(mark)))


_OWN_ENDINGS: dict[str, Callable[..., None]] = {
    "demo": _demo,
    "check": _check,
    "report": _report,
    "init": _init,
    "example": _example,
    "serve": lambda **keywords: rorqual.serve(**keywords),
}
