"""Figures as files, in the folder `figures` of a result."""

import hashlib
import json
from pathlib import Path
from typing import Literal, get_args

from rorqual.errors import InputError
from rorqual.results.animals import animals_of
from rorqual.results.contents import Contents
from rorqual.results.figures import figure_names, make_figure
from rorqual.results.file_names import safe_name
from rorqual.results.provenance import checksum
from rorqual.spelling import Option

FigureFormat = Literal["png", "pdf", "svg"]
FOLDER = "figures"
# Apart from summary.json, which must not change when figures are added to saved results.
_LIST = ".figures.json"


def check_format(kind: object) -> None:
    if kind is not None and kind not in (kinds := get_args(FigureFormat)):
        problem = f"found {kind!r}. Give one of {', '.join(kinds)}."
        raise InputError(problem, key=Option("figures"), choices=kinds)


def figure_files(result: Contents, folder: Path, kind: str, *, keep: bool) -> dict[Path, bytes]:
    """Each figure's file, and their list. With `keep`, those of the same run stay on the list."""
    from rorqual.results.drawing import figure_for_export, file_of

    files: dict[str, bytes] = {}
    for name in figure_names(result):
        canvas = figure_for_export(make_figure(result, name), animals_of(result.summary))
        files[safe_name(f"{name}.{kind}", files)] = file_of(canvas, kind)
    listed = _listed(folder)
    for name in files:
        path = folder / FOLDER / name
        if path.parent.is_file() or path.is_dir() or (path.exists() and name not in listed):
            raise InputError(
                "this is a file of your own, and a figure would replace it. Move it.",
                place=path if path.exists() else path.parent,
            )
    checksums = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    record = json.dumps((listed if keep else {}) | checksums).encode()
    return {folder / FOLDER / name: data for name, data in files.items()} | {folder / _LIST: record}


def earlier_figures(folder: Path) -> list[Path]:
    """The files that must not outlive the run that they show. An edited one is the user's."""
    paths = {folder / FOLDER / name: digest for name, digest in _listed(folder).items()}
    unchanged = [path for path, digest in paths.items() if checksum(path) == digest]
    return [*unchanged, *[folder / _LIST] * (folder / _LIST).is_file()]


def _listed(folder: Path) -> dict[str, str]:
    try:
        found = json.loads((folder / _LIST).read_bytes())
        return {name: str(digest) for name, digest in found.items() if Path(name).name == name}
    except (OSError, ValueError, AttributeError, RecursionError):
        return {}
