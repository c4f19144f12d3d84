"""What a newcomer types, and where each mistake points."""

import tomllib

import pytest

import rorqual
from rorqual.analyses.example import all_examples
from rorqual.settings.kinds import other_kind


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("assess --catches a.csv --surveys b.csv", "rorqual init --catches"),
        ("assess a.csv b.csv", "rorqual init --catches"),
        ("init a.csv b.csv", "rorqual init --catches CATCHES --surveys SURVEYS"),
        ("init --catches a.csv --surveys b.csv --name Gulf humpback whales", "in quotes"),
        ("assess stock.toml --open --no-report", "conflict"),
    ],
)
def test_a_mistake_points_to_the_right_form(cli, typed, advice):
    outcome = cli(*typed.split())
    assert outcome.status == 2
    assert advice in outcome.stderr


def test_each_tables_help_has_examples_of_its_own(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "400")
    lines = {
        line.split()[1]: line
        for line in cli("limit", "--help").stdout.splitlines()
        if "-set" in line
    }
    assert "columns.estimate" in lines["--surveys-set"]
    assert "columns.estimate" not in lines["--catches-set"] + lines["--correlation-set"]


@pytest.mark.parametrize(
    ("example", "command", "meant"),
    [
        ("catch-limit", "check", "rorqual limit"),
        ("catch-limit", "assess", "rorqual limit"),
        ("bowhead", "trial", "stock.posterior"),
        ("bowhead", "project", "rorqual assess"),
        ("bowhead", "allocate", "rorqual assess"),
        ("minke-adapt", "assess", "rorqual vpa"),
        ("minke-adapt", "msyr", "rorqual vpa"),
        ("compare-rules", "project", "rorqual trial"),
        ("porpoise-bycatch", "assess", "rorqual project"),
        ("sperm-whale-audit", "trend", "rorqual audit"),
    ],
)
def test_the_wrong_kind_of_file_is_told_where_it_belongs(cli, example, command, meant):
    outcome = cli(command, rorqual.example(example))
    assert outcome.status == 2
    assert meant in outcome.stderr
    assert "unknown key" not in outcome.stderr


@pytest.mark.parametrize("example", all_examples().values(), ids=lambda each: each.name)
def test_no_example_is_taken_for_another_kind(example):
    keys = tomllib.loads(example.settings_file.read_text(encoding="utf-8"))
    advice = other_kind(keys, known=())
    commands = [" ".join(command.split()[:2]) for command in example.commands]
    assert advice is None or any(command in advice for command in commands)
