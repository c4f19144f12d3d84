"""What users' programs rest on. A line of public_surface.txt may gain options, and nothing else."""

import inspect
import re
from pathlib import Path

import rorqual
from rorqual.cli.catalogue import COMMANDS
from rorqual.cli.flags import Command

HERE = Path(__file__).parent
RESULT_ATTRIBUTES = ["arrays", "inputs", "scenarios", "summary", "tables"]


def signature(function):
    """Names, order, kinds and defaults, without the annotations."""
    found = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in found.parameters.values()]
    return found.replace(parameters=bare, return_annotation=found.empty)


def surface():
    for name in rorqual.__all__:
        value = getattr(rorqual, name)
        yield f"rorqual.{name}{signature(value) if inspect.isfunction(value) else ''}"
    for name, value in sorted(vars(rorqual.Result).items()):
        if not name.startswith("_"):
            yield f"Result.{name}{signature(value) if inspect.isfunction(value) else ''}"
    for command in COMMANDS:
        arguments = Command(command).app[command].assemble_argument_collection()
        yield " ".join(["rorqual", command, *(each.name for each in arguments if each.show)])


def in_any_order(line):
    """The order of a command's flags binds no program."""
    return sorted(line.split()) if line.startswith("rorqual ") else line


def test_names_signatures_and_flags_are_as_released():
    pinned = (HERE / "public_surface.txt").read_text(encoding="utf-8").splitlines()
    assert list(map(in_any_order, surface())) == list(map(in_any_order, pinned))


def test_a_result_has_its_attributes_and_bad_input_is_a_value_error():
    result = rorqual.prewhaling(
        catches=HERE / "formats" / "1" / "catches.csv",
        first_year=1950,
        last_year=1955,
        recruitment=0.02,
        residual=1000,
    )
    assert sorted(name for name in vars(result) if not name.startswith("_")) == RESULT_ATTRIBUTES
    assert issubclass(rorqual.InputError, ValueError)
    assert [name for name in vars(rorqual.InputError) if not name.startswith("_")] == []


def test_each_public_name_is_used_in_an_example_of_the_manual():
    page = (HERE.parent / "docs" / "python.md").read_text(encoding="utf-8")
    code = "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    unused = [name for name in rorqual.__all__ if not re.search(rf"rorqual\.{name}\b", code)]
    assert unused == ["serve"]  # which would never return
