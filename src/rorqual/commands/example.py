"""`example`: list the bundled examples, or copy one."""

import os
from pathlib import Path
from typing import overload

from rorqual.errors import InputError
from rorqual.inputs.examples import all_examples, find_example
from rorqual.results.transaction import replace_files


@overload
def example() -> dict[str, str]: ...
@overload
def example(name: str, folder: str | os.PathLike[str] = ".") -> Path: ...
def example(name: str | None = None, folder: str | os.PathLike[str] = ".") -> dict[str, str] | Path:
    """Copy an example and its tables into `folder`, and return the path of its TOML file.

    Without a name, return the description of each example by its name. A file that is already
    there is never replaced: if it differs from the example's, nothing is copied.
    """
    if name is None:
        return {key: each.description for key, each in all_examples().items()}
    chosen, folder = find_example(name), Path(folder)
    if any(place.is_file() for place in (folder, *folder.parents)):
        raise InputError(f"{folder}: this is a file, or lies under one. Give a folder.")
    copies = {folder / path.name: path.read_bytes() for path in chosen.files}
    missing = {path: data for path, data in copies.items() if not os.path.lexists(path)}
    for path, data in copies.items():
        if path not in missing and not (path.is_file() and path.read_bytes() == data):
            raise InputError(
                f"{path}: a different file is already there, so nothing was copied. Move it, or "
                f"give another folder: rorqual example {chosen.name} FOLDER."
            )
    replace_files(missing)
    return folder / chosen.settings_file.name
