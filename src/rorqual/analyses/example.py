"""`example`: the bundled examples, one folder each, holding NAME.toml and its tables."""

import os
import re
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import overload

from rorqual.errors import InputError
from rorqual.results.transaction import replace_files

FOLDER = Path(__file__).parents[1] / "examples"
_RUN = "Run: "


@overload
def example() -> dict[str, str]: ...
@overload
def example(name: str, folder: str | os.PathLike[str] = ".") -> Path: ...
def example(name: str | None = None, folder: str | os.PathLike[str] = ".") -> dict[str, str] | Path:
    """List the examples, or copy one to FOLDER/NAME.toml with its tables.

    In Python, the list is a dict of each example's description by its name, and a copy returns the
    path of its TOML file.

    Parameters
    ----------
    name
        The example to copy. Leave it out to list them all.
    folder
        Where to put it. No file of yours is replaced: if one differs from the example's, nothing is
        copied.
    """
    if name is None:
        return {key: each.description for key, each in all_examples().items()}
    chosen, folder = find_example(name), Path(folder)
    if any(place.is_file() for place in (folder, *folder.parents)):
        raise InputError("this is a file, or lies under one. Give a folder.", place=folder)
    copies = {folder / path.name: path.read_bytes() for path in chosen.files}
    missing = {path: data for path, data in copies.items() if not os.path.lexists(path)}
    for path, data in copies.items():
        if path not in missing and not (path.is_file() and path.read_bytes() == data):
            raise InputError(
                f"a different file is already there, so nothing was copied. Move it, or "
                f"give another folder: rorqual example {chosen.name} FOLDER.",
                place=path,
            )
    replace_files(missing)
    return folder / chosen.settings_file.name


@dataclass(frozen=True)
class Example:
    """An example, as the comment that opens its TOML file describes it."""

    name: str
    description: str
    commands: list[str]
    """From the lines `# Run: rorqual …`."""
    settings_file: Path

    @property
    def files(self) -> list[Path]:
        """The settings file and its tables."""
        paths = self.settings_file.parent.iterdir()
        return sorted(path for path in paths if path.is_file() and not path.name.startswith("."))


def all_examples() -> dict[str, Example]:
    """Every example, by name."""
    paths = sorted(FOLDER.glob("*/*.toml"))
    return {path.stem: _describe(path) for path in paths if path.stem == path.parent.name}


def find_example(name: str) -> Example:
    """The example of this name."""
    examples = all_examples()
    if (found := examples.get(str(name).removesuffix(".toml"))) is None:
        from rorqual.settings.schema import suggestion  # slow to import

        raise InputError(
            f'there is no example "{name}". {suggestion(name, examples, "examples")}',
            choices=examples,
        )
    return found


def _describe(path: Path) -> Example:
    lines = path.read_text(encoding="utf-8").splitlines()
    opening = takewhile(lambda line: line.startswith("#") or not line, lines)
    comments = [line.lstrip("# ") for line in opening]
    commands = [line.removeprefix(_RUN) for line in comments if line.startswith(_RUN)]
    prose = " ".join(line for line in comments if line and not line.startswith(_RUN))
    return Example(path.stem, _first_sentence(prose), commands, path)


def _first_sentence(prose: str) -> str:
    return re.split(r"(?<=[\w)])(?<!\bal)\.(?: |$)", prose, maxsplit=1)[0]
