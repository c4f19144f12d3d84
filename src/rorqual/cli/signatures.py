"""A public function's parameters and their help, read from its source.

Importing an analysis takes a second, which help and a mistyped flag should not wait for.
"""

import ast
import re
from dataclasses import dataclass
from inspect import Parameter
from pathlib import Path
from typing import Any

import rorqual
from rorqual.homes import MODULES

_SECTION = re.compile(r"^(\w+)\n-{3,}\n", re.MULTILINE)
_ENTRY = re.compile(r"^(\w+)\n((?: +.*\n?)+)", re.MULTILINE)
_FOR_PYTHON_ALONE = re.compile(r"\s*In Python,.*", re.DOTALL)


@dataclass(frozen=True)
class Argument:
    """One parameter of a public function."""

    name: str
    types: frozenset[str]
    """The names in its annotation, such as Sequence and float."""
    choices: tuple[Any, ...]
    """The values of a Literal."""
    default: Any
    is_positional: bool
    help: str


@dataclass(frozen=True)
class Signature:
    description: str
    arguments: list[Argument]


def read_signature(name: str) -> Signature:
    """What the terminal can use: a paragraph's end is left out from the words "In Python,"."""
    path = Path(rorqual.__path__[0], *MODULES[name].split(".")).with_suffix(".py")
    module = ast.parse(path.read_text(encoding="utf-8"))
    function = [n for n in module.body if isinstance(n, ast.FunctionDef) and n.name == name][-1]
    opening, *rest = _SECTION.split(ast.get_docstring(function) or "")
    sections = dict(zip(rest[::2], rest[1::2], strict=True))
    helps = dict(_ENTRY.findall(sections.get("Parameters", "")))
    found = function.args
    defaults = [None] * (len(found.args) - len(found.defaults)) + found.defaults + found.kw_defaults
    arguments = [
        _argument(node, default, node in found.args, helps[node.arg])
        for node, default in zip(found.args + found.kwonlyargs, defaults, strict=True)
    ]
    return Signature("\n\n".join(filter(None, map(_prose, opening.split("\n\n")))), arguments)


def _argument(node: ast.arg, default: ast.expr | None, is_positional: bool, text: str) -> Argument:
    parts = list(ast.walk(node))
    return Argument(
        node.arg,
        frozenset(getattr(part, "id", None) or getattr(part, "attr", "") for part in parts),
        tuple(p.value for p in parts if isinstance(p, ast.Constant) and p.value is not None),
        Parameter.empty if default is None else ast.literal_eval(default),
        is_positional,
        _prose(text),
    )


def _prose(paragraph: str) -> str:
    return _FOR_PYTHON_ALONE.sub("", " ".join(paragraph.split()))
