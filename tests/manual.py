"""Run what the manual shows. `python tests/manual.py [PAGE ...]` refreshes its output and pictures.

A page's `sh` and `python` blocks run in order, in an empty folder. Two comments mark what is made:

    <!-- output -->                   the next `text` block is what the last command printed
    <!-- output: 6 -->                the same, but only its first six lines
    <!-- picture: FOLDER FIGURE -->   the next image is that figure of the results in FOLDER
"""

import io
import os
import re
import shlex
import shutil
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import fill

import rorqual
from rorqual.cli.app import run

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
_PART = re.compile(
    r"^<!-- output(?:: (?P<lines>\d+))? -->\n```text\n(?P<shown>.*?)^```$"
    r"|^<!-- picture: (?P<folder>\S+) (?P<figure>\S+) -->\n!\[[^\]]*\]\((?P<image>[^)]+)\)"
    r"|^```(?P<language>\w*)\n(?P<code>.*?)^```$",
    re.MULTILINE | re.DOTALL,
)
_NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?")
_PROGRESS = re.compile(r"^.* \.\.\.\n", re.MULTILINE)
_WIDTH = 120


def commands_in(block):
    """The words of each `rorqual` and `cd` command, less any pipe or redirection."""
    for line in block.replace("\\\n", " ").splitlines():
        if re.search(r"(^|&&)\s*(rorqual|cd)\s", line):
            for command in line.split("&&"):
                words = shlex.split(re.split(r"\s[|>]", command)[0], comments=True)
                if words[0] in {"rorqual", "cd"} and words[1:2] != ["serve"]:
                    yield words


def printed_by(arguments):
    printed = io.StringIO()
    with redirect_stdout(printed), redirect_stderr(printed):
        status = run([word for word in arguments if word != "--open"])
    text = _PROGRESS.sub("", printed.getvalue()).replace("\\", "/")
    lines = [line.rstrip() for line in text.splitlines()]
    return status, "".join(
        f"{fill(line, _WIDTH) if len(line) > _WIDTH else line}\n" for line in lines
    )


def refreshed(page):
    """The page with its output as it is now, and the file of each of its pictures."""
    text, pictures = page.read_text(encoding="utf-8"), {}
    namespace, printed = {"__name__": "__main__"}, ""

    def refresh(part):
        nonlocal printed
        if part["shown"] is not None:
            lines = printed.splitlines(keepends=True)[: part["lines"] and int(part["lines"])]
            return f"{text[part.start() : part.start('shown')]}{''.join(lines).rstrip()}\n```"
        if part["image"]:
            figure = rorqual.load(part["folder"]).plot(part["figure"])
            pictures[page.parent / part["image"]] = figure
        elif part["language"] == "python":
            with redirect_stdout(io.StringIO()) as output:
                exec(compile(part["code"], page.name, "exec"), namespace)
            printed = output.getvalue()
        for program, *arguments in commands_in(part["code"]) if part["language"] == "sh" else ():
            if program == "cd":
                os.chdir(*arguments)
                continue
            status, printed = printed_by(arguments)
            # A page may show a refusal, so long as it shows the message too.
            is_shown = text[part.end() :].lstrip().startswith("<!-- output")
            assert status == 0 or (status == 2 and is_shown), f"{shlex.join(arguments)}\n{printed}"
        return part[0]

    with TemporaryDirectory(ignore_cleanup_errors=True) as folder, chdir(folder):
        return _PART.sub(refresh, text), pictures


def first_difference(shown, fresh):
    """Where a page is stale, if it is.

    Another processor may sample otherwise, so a number may move by 3% and its last digit.
    """
    old, new = (text.replace("─", "").split() for text in (shown, fresh))
    for place, (one, other) in enumerate(zip([*old, ""], [*new, ""], strict=False)):
        pairs = zip(_NUMBER.findall(one), _NUMBER.findall(other), strict=False)
        if _NUMBER.sub("0", one) != _NUMBER.sub("0", other) or not all(_agree(*p) for p in pairs):
            return " ".join(old[max(place - 8, 0) : place + 1]), other
    return None


def _agree(one, other):
    first, second = (float(text.replace(",", "")) for text in (one, other))
    is_year = re.fullmatch(r"\d{4}", one)
    digit = 10.0 ** -len(one.partition(".")[2])
    return first == second if is_year else abs(first - second) <= 0.03 * second + 1.01 * digit


def photograph_page(path):
    from playwright.sync_api import sync_playwright

    from local_page import LAPTOP, serving, settle

    with TemporaryDirectory() as folder, serving(Path(folder)) as door, sync_playwright() as driver:
        stock = rorqual.example("depleted-stock", folder)
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page(
            viewport=LAPTOP
        )
        page.goto(door.address.replace("/?", f"/assumptions?stock={stock.name}&"))
        settle(page)
        page.screenshot(path=path, animations="disabled")


def main(names):
    from rorqual.results.drawing import file_of

    for page in [Path(name).resolve() for name in names] or PAGES:
        if page.name == "page.md":
            photograph_page(page.parent / "pictures" / "page.png")
        if re.search("<!-- (output|picture)", page.read_text(encoding="utf-8")):
            text, pictures = refreshed(page)
            page.write_text(text, encoding="utf-8")
            for path, figure in pictures.items():
                path.parent.mkdir(exist_ok=True)
                path.write_bytes(file_of(figure, path.suffix[1:], dpi=120))
            print(f"Refreshed {page.name}")


if __name__ == "__main__":
    main(sys.argv[1:])
