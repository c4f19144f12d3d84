import shlex

import pytest

import rorqual
from rorqual.analyses.example import FOLDER, all_examples
from rorqual.cli.catalogue import COMMANDS


def test_every_example_is_listed_described_and_says_how_to_run_it(cli):
    listing = cli("example").stdout
    assert set(rorqual.example()) == {path.name for path in FOLDER.iterdir()} > {"bowhead"}
    for name, example in all_examples().items():
        assert name in listing
        assert example.description, name
        assert example.commands, name
        assert all(shlex.split(command)[1] in COMMANDS for command in example.commands), name


def test_all_examples_can_share_a_folder_and_be_copied_twice(tmp_path):
    for name in 2 * list(rorqual.example()):
        assert rorqual.example(name, tmp_path) == tmp_path / f"{name}.toml"
    assert {path.name for path in tmp_path.iterdir()} == {path.name for path in FOLDER.glob("*/*")}


def test_copying_says_what_to_run_next(cli):
    assert 'cd "my stocks"\n  rorqual assess' in cli("example", "bowhead", "my stocks").stdout


def test_nothing_is_copied_over_an_edited_file(cli, tmp_path):
    (tmp_path / "bowhead.toml").write_text("mine")
    outcome = cli("example", "bowhead")
    assert outcome.status == 2
    assert "bowhead.toml: a different file" in outcome.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_an_unknown_example_gets_a_suggestion():
    with pytest.raises(rorqual.InputError, match=r"Did you mean bowhead\?"):
        rorqual.example("bowhed")
