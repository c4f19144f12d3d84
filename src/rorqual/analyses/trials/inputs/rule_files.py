"""A user's rule, from a Python file and the files beside it that it imports."""

import ast
import importlib
import runpy
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rorqual.settings.reading import Scenario
from rorqual.settings.schema import shown, suggestion

_folders: set[str] = set()  # that of the last rule, while it stays on the path


def load_function(scenario: Scenario, key: str, reference: str) -> Callable[..., Any]:
    """The file is run, not imported, so that its functions travel whole to Dask workers."""
    file, _, name = reference.rpartition(":")
    if not (file and name.isidentifier()):
        raise scenario.error(
            key, f'found {shown(reference)}. Give a file and a function, as in "rules.py:my_rule".'
        )
    path = scenario.path(file)
    if not path.is_file():
        raise scenario.error(key, f"there is no file {path}. Paths start from the settings file.")
    try:
        siblings = _imported_siblings(path)
        for sibling in siblings:  # so that the result keeps a copy of each
            scenario.path(Path(file).with_name(sibling.name).as_posix())
        names = _run(path, [sibling.stem for sibling in siblings])
    except (Exception, SystemExit) as error:
        raise scenario.error(
            key, f"running {path} raised {type(error).__name__} ({error}). Mend that file."
        ) from error
    functions = {n: found for n, found in names.items() if callable(found) and n[:2] != "__"}
    if name not in functions:
        advice = suggestion(name, functions, "functions")
        raise scenario.error(key, f"{path} has no function {name}. {advice}", choices=functions)
    function: Callable[..., Any] = functions[name]
    return function


def _imported_siblings(path: Path) -> list[Path]:
    found = [path]
    for file in found:
        for node in ast.walk(ast.parse(file.read_bytes(), str(file))):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            names += [node.module] if isinstance(node, ast.ImportFrom) and node.module else []
            beside = (path.with_name(f"{name.partition('.')[0]}.py") for name in names)
            found += [each for each in beside if each.is_file() and each not in found]
    return found[1:]


def _run(path: Path, siblings: list[str]) -> dict[str, Any]:
    """Siblings are read afresh and then forgotten, so no run meets another's, or stale ones."""
    folder, wrote_bytecode = str(path.absolute().parent), sys.dont_write_bytecode
    shadowed = {name: sys.modules.pop(name) for name in siblings if name in sys.modules}
    shadowed = {
        n: m
        for n, m in shadowed.items()
        if str(Path(getattr(m, "__file__", "")).parent) not in _folders
    }
    sys.path[:] = [entry for entry in sys.path if entry not in _folders]
    _folders.clear()
    sys.path.insert(0, folder)
    sys.dont_write_bytecode = True  # Python would miss an edit made within the same second
    importlib.invalidate_caches()
    try:
        names = runpy.run_path(str(path), run_name="users_rules")
    finally:
        sys.dont_write_bytecode = wrote_bytecode
        sys.path.remove(folder)
        for name in siblings:
            sys.modules.pop(name, None)
        sys.modules.update(shadowed)
    if siblings and folder not in sys.path:  # for an import inside a function
        sys.path.append(folder)
        _folders.add(folder)
    return names
