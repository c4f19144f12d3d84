"""Where a result came from: enough to check its inputs, and to run it again without them."""

import base64
import hashlib
import platform
import sys
import zlib
from collections.abc import Callable, Iterator, Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd

from rorqual.errors import InputError
from rorqual.results.encoding import frame_from_record, frame_to_record, plain
from rorqual.version import VERSION

_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "statsmodels")

Sources = dict[str, dict[str, Any]]
"""A copy of each input file or data frame, by the name that stands for it in the settings."""


def describe_run(
    settings: Mapping[str, Any],
    files: Mapping[str, Path],
    options: Mapping[str, Any],
    settings_file: Path | None = None,
) -> tuple[dict[str, Any], Sources]:
    """The provenance of a run, and copies of its inputs."""
    sources: Sources = {}
    described = {name: _describe_file(path) for name, path in files.items()}
    for name, path in files.items():
        if path.is_file():
            packed = base64.b64encode(zlib.compress(path.read_bytes())).decode("ascii")
            sources[name] = {"name": path.name, "bytes": packed}

    def name_objects(value: Any) -> Any:
        if isinstance(value, pd.DataFrame):
            name = f"<data frame {len(sources) + 1}>"
            sources[name] = {"frame": frame_to_record(value)}
            return name
        if _is_plain(value):
            return value
        return f"<Python object {getattr(value, '__qualname__', type(value).__qualname__)}>"

    loaded = {name: sys.modules[name].__version__ for name in _LIBRARIES if name in sys.modules}
    provenance = {
        "settings": plain(_map_leaves(settings, name_objects)),
        "options": plain(_map_leaves(options, name_objects)),
        "settings_file": settings_file and _describe_file(settings_file),
        "input_files": described,
        "versions": {"rorqual": VERSION, "python": platform.python_version(), **loaded},
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    return provenance, sources


def _is_plain(value: Any) -> bool:
    builtin = type(value).__module__.partition(".")[0] in {"builtins", "numpy", "pathlib"}
    return builtin and not callable(value)


def _map_leaves(value: Any, change: Callable[[Any], Any]) -> Any:
    if isinstance(value, Mapping):
        return {key: _map_leaves(item, change) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_map_leaves(item, change) for item in value]
    return change(value)


def leaves(value: Any) -> Iterator[Any]:
    """Every value in nested settings that is neither a table nor a list."""
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from leaves(item)
    else:
        yield value


def _describe_file(path: Path) -> dict[str, Any]:
    return {"path": str(path.absolute()), "sha256": checksum(path)}


def checksum(path: Path) -> str | None:
    """The SHA-256 of a file, or of the summary in a folder of results; None if there is none."""
    try:
        path = path / "summary.json" if path.is_dir() else path
        if not path.is_file():  # reading a pipe again would wait for ever
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return None


def changed_inputs(provenance: Mapping[str, Any]) -> list[str]:
    """The paths of the settings file and inputs that are still there but differ from the run's."""
    files = [provenance.get("settings_file"), *provenance.get("input_files", {}).values()]
    return [
        file["path"]
        for file in files
        if file and checksum(Path(file["path"])) not in {None, file["sha256"]}
    ]


def restore_inputs(provenance: Mapping[str, Any], sources: Sources, folder: Path) -> dict[str, Any]:
    """Write the input files into `folder`, and return settings that point to them."""
    restored: dict[str, Any] = {
        name: file["path"] for name, file in provenance.get("input_files", {}).items()
    }
    contents: dict[Path, bytes] = {}
    for name, source in sources.items():
        if "frame" in source:
            restored[name] = frame_from_record(source["frame"])
            continue
        data = zlib.decompress(base64.b64decode(source["bytes"]))
        path = folder.absolute() / Path(source["name"]).name
        while contents.get(path, data) != data:
            path = path.with_stem(path.stem + "-2")
        if path.exists() and path.read_bytes() != data:
            raise InputError(
                "a different file is already there. Choose another folder.", place=path
            )
        contents[path], restored[name] = data, str(path)
    for path, data in contents.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)

    def repointed(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        file, _, function = value.rpartition(":")  # a user's rule, as "rules.py:my_rule"
        if value not in restored and file in restored and function.isidentifier():
            return f"{restored[file]}:{function}"
        return restored.get(value, value)

    settings: dict[str, Any] = _map_leaves(provenance.get("settings", {}), repointed)
    return settings
