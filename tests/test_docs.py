"""What the README and the docs show is run, page by page, in order, in an empty folder."""

import re

import pytest

from manual import BLOCK, PAGES, ROOT, commands_in, first_difference, refreshed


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
def test_what_a_page_shows_runs_and_prints_what_the_page_says(page):
    fresh, _ = refreshed(page)
    stale = first_difference(page.read_text(encoding="utf-8"), fresh)
    assert stale is None, f"run python tests/manual.py docs/{page.name}"


@pytest.mark.parametrize(
    ("fresh", "is_stale"),
    [
        ("K was 12,700 in 2020.", False),
        ("K was 14,600 in 2020.", True),
        ("K was 12,600 in 2021.", True),
        ("K is 12,600 in 2020.", True),
        ("K was 12,600 in 2020. Warning", True),
    ],
)
def test_stale_output_is_told_from_sampling_error(fresh, is_stale):
    assert (first_difference("K was 12,600 in 2020.", fresh) is not None) == is_stale
