"""What the README and the docs show is run, page by page, in order, in an empty folder."""

import os
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def commands_in(block):
    """The words of each `rorqual` and `cd` command, less any pipe or redirection."""
    for line in block.replace("\\\n", " ").splitlines():
        if re.search(r"(^|&&)\s*(rorqual|cd)\s", line):
            for command in line.split("&&"):
                words = shlex.split(re.split(r"\s[|>]", command)[0], comments=True)
                if words[0] in {"rorqual", "cd"}:
                    yield words


def test_commands_are_found_in_a_block():
    block = "pip install . && rorqual demo  # first\nrorqual a \\\n  'b c' > out\nls rorqual\n"
    assert list(commands_in(block)) == [["rorqual", "demo"], ["rorqual", "a", "b c"]]


def test_the_readme_gives_the_test_command_that_ci_runs():
    command = 'python -m pip install ".[test]" && python -m pytest -n auto -m "not long"'
    for path in (ROOT / "README.md", ROOT / ".ci" / "run"):
        assert command in path.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.long
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_what_a_page_shows_runs(page, cli):
    namespace = {"__name__": "__main__"}
    for language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            exec(compile(block, page.name, "exec"), namespace)
        for program, *arguments in commands_in(block) if language == "sh" else ():
            if program == "cd":
                os.chdir(*arguments)
            else:
                outcome = cli(*arguments)
                assert outcome.status == 0, f"rorqual {shlex.join(arguments)}\n{outcome.stderr}"
