import errno
import inspect
import json
import os
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

import rorqual
from rorqual.cli.catalogue import COMMANDS, function_name
from rorqual.cli.flags import Command
from rorqual.cli.spelling import flag
from rorqual.errors import InputError, RunError
from rorqual.results.result import Result


@pytest.fixture
def as_fit(monkeypatch):
    """Put a command whose analysis is the given function in the place of `rorqual fit`."""

    def install(analyse):
        monkeypatch.setattr(rorqual, "fit", lambda **keywords: analyse())

    return install


def made_up(analysis="fit"):
    summary = {"name": "[red]Minke\x1b[2J", "estimates": {"K": {"estimate": 14956.4}}}
    return Result(analysis, summary, warnings=["On a [bound]."])


def python(code, **options):
    return subprocess.run([sys.executable, *code], stderr=subprocess.PIPE, check=False, **options)


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_and_a_public_function(cli, command):
    assert f"\n  {command} " in cli("--help").stdout
    outcome = cli(command, "--help")
    assert (outcome.status, outcome.stderr) == (0, "")
    assert f"rorqual {command}" in outcome.stdout
    assert inspect.getdoc(getattr(rorqual, function_name(command)))


@pytest.mark.parametrize(
    "command", sorted(set(COMMANDS) - {"serve", "example", "init", "check", "report"})
)
def test_each_analysis_takes_the_output_flags(cli, command):
    shown = cli(command, "--help").stdout
    assert all(flag in shown for flag in ("--out", "--json", "--no-report"))


@pytest.mark.parametrize("command", COMMANDS)
def test_the_flags_are_the_functions_own_arguments(cli, command):
    parameters = inspect.signature(getattr(rorqual, function_name(command))).parameters
    arguments = Command(command).arguments
    assert {n: a.default for n, a in arguments.items()} == {
        name: each.default for name, each in parameters.items()
    }
    assert all(each.help and "In Python" not in each.help for each in arguments.values())
    shown = " ".join(cli(command, "--help").stdout.split())
    unexplained = [n for n, each in arguments.items() if each.help.split()[0] not in shown]
    hidden = [n for n, a in arguments.items() if not a.is_positional and flag(n) not in shown]
    assert {*unexplained, *hidden} <= {"checkpoint"}


def test_no_public_name_is_hidden_by_a_module():
    assert not {module.name for module in pkgutil.iter_modules(rorqual.__path__)} & {*dir(rorqual)}
    assert not hasattr(rorqual, "asses")


def test_help_imports_no_heavy_library():
    code = """import sys
from rorqual.cli.app import run
from rorqual.cli.catalogue import COMMANDS
for command in COMMANDS: run([command, "--help"])
sys.exit(" ".join({"numpy", "pandas", "numba", "pydantic"} & set(sys.modules)) or 0)"""
    assert python(["-c", code], stdout=subprocess.DEVNULL).stderr == b""


def test_version(cli):
    assert cli("--version").stdout == f"{rorqual.__version__}\n"


def test_a_result_is_saved_and_shown_with_its_warnings(cli, as_fit, tmp_path):
    as_fit(made_up)
    outcome = cli("fit", "data/minke.toml")
    assert "[red]Minke" in outcome.stdout
    assert "14,956" in outcome.stdout
    assert "\x1b" not in outcome.stdout
    assert "Warning: On a [bound].\n" in outcome.stderr
    assert (tmp_path / "results/minke/reference/report.html").is_file()


def test_json_is_the_saved_summary_and_nothing_else(cli, as_fit, tmp_path):
    as_fit(made_up)
    outcome = cli("fit", "minke.toml", "--json", "--no-report", "--out", "here")
    assert outcome.json == json.loads((tmp_path / "here/summary.json").read_text())
    assert "On a [bound]." in outcome.stderr
    assert not (tmp_path / "here/report.html").exists()


def test_one_analysis_does_not_replace_another_by_default(cli, as_fit):
    made_up("assess").save("results/minke/reference", report=False)
    as_fit(made_up)
    cli("fit", "minke.toml", "--no-report")
    assert rorqual.load("results/minke/reference").summary["analysis"] == "assess"
    assert rorqual.load("results/minke-fit/reference").summary["analysis"] == "fit"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["asess"], "Did you mean assess?"),
        (["fit"], "FILE"),
        (["fit", "a.toml", "--sed", "1"], "--sed"),
        (["fit", "a.toml", "--seed", "x"], "--seed"),
        (["fit", "a.toml", "--seed", "1.5"], "--seed"),
        (["fit", "a.toml", "--seed=250.000"], "no point or separator"),
        (["fit", "a.toml", "--seed", "1e-1"], "whole number"),
        (["hit", "a.toml", "--msyr", "0.01,0.04"], "spaces between"),
        (["fit", "a.toml", "--seed", "nan"], "--seed"),
        (["fit", "a.toml", "--seed", "inf"], "--seed"),
        (["fit", "a.toml", "--seed", "1", "--seed", "2"], "--seed"),
        (["fit", "a.toml", "b.toml"], "b.toml"),
        (["fit", "a.toml", "--out", "file/under"], "is a file"),
    ],
)
def test_bad_flags_give_status_2_before_any_work(cli, as_fit, tmp_path, arguments, message):
    (tmp_path / "file").touch()
    as_fit(pytest.fail)
    outcome = cli(*arguments)
    assert (outcome.status, outcome.stdout) == (2, "")
    assert message in outcome.stderr


@pytest.mark.parametrize(
    ("fault", "status", "message"),
    [
        (InputError("a.toml: [model] is wrong."), 2, "Error: a.toml: [model] is wrong.\n"),
        (RunError("No workers."), 1, "Error: No workers.\n"),
        (OSError(errno.ENOSPC, "No space", "a.npz"), 1, "Error: a.npz: No space.\n"),
        (KeyboardInterrupt(), 1, "Interrupted.\n"),
    ],
)
def test_failures_give_a_line_and_a_status(cli, as_fit, tmp_path, fault, status, message):
    def fail():
        raise fault

    as_fit(fail)
    outcome = cli("fit", "a.toml")
    assert (outcome.status, outcome.stderr) == (status, message)
    assert not list(tmp_path.iterdir())


def test_a_closed_pipe_gives_no_traceback():
    reading, writing = os.pipe()
    os.close(reading)
    done = python(["-m", "rorqual", "--help"], stdout=writing)
    os.close(writing)
    assert done.returncode == 1
    assert b"Traceback" not in done.stderr


def test_a_legacy_console_gets_what_it_can_show(tmp_path):
    arguments = ["-m", "rorqual", "example", "bowhead", "鯨"]
    environment = os.environ | {"PYTHONIOENCODING": "cp437"}
    done = python(arguments, stdout=subprocess.PIPE, env=environment, cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"cd ?" in done.stdout


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_a_sign_is_never_lost(encoding):
    code = (
        "from rorqual.cli.characters import *; use_nearest_characters(); print('\\u22125.7% "
        "\\u2265')"
    )
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    printed = python(["-c", code], stdout=subprocess.PIPE, env=environment).stdout.decode(encoding)
    assert printed.split() in (["-5.7%", ">="], ["-5.7%", "≥"])


def test_a_file_held_open_does_not_cost_the_run(cli, as_fit, monkeypatch, tmp_path):
    as_fit(made_up)
    cli("fit", "a.toml", "--out", "out", "--no-report")
    move = Path.replace

    def locked(source, target):
        if source == Path("out/summary.csv"):
            raise PermissionError(errno.EACCES, "In use")
        return move(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    outcome = cli("fit", "a.toml", "--out", "out", "--no-report")
    assert outcome.status == 1
    assert f"The new results are in {tmp_path / 'out-2'}." in outcome.stderr
    assert rorqual.load("out").summary == rorqual.load("out-2").summary
