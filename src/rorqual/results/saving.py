"""The files of a result.

summary.json lists the others with their checksums. The tables, the inputs and their copies make
one JSON record, which is kept inside posterior.nc or, where there are no arrays, as record.json.
"""

import hashlib
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rorqual.errors import InputError
from rorqual.results.arrays import to_netcdf
from rorqual.results.contents import Contents
from rorqual.results.encoding import frame_to_record, to_csv, to_json
from rorqual.results.estimates import estimates_frame
from rorqual.results.provenance import checksum
from rorqual.results.transaction import replace_files
from rorqual.runtime.progress import progress
from rorqual.spelling import Option

SUMMARY = "summary.json"
SUMMARY_TABLE = "summary.csv"
ARRAYS = "posterior.nc"
RECORD = "record.json"
REPORT = "report.html"
_STANDARD = (SUMMARY, SUMMARY_TABLE, ARRAYS, RECORD, REPORT)


def save(result: Contents, folder: Path, *, report: bool) -> None:
    """Write a result and those of its scenarios, all or nothing."""
    new: dict[Path, bytes] = {}
    stale: list[Path] = []
    parts = list(_parts(result, folder))
    for _, place in parts:
        check_folder(place)
    with progress("Writing the report" if report else "Saving", len(parts)) as task:
        for part, place in parts:
            files = _files(part, report=report)
            listed = files | {
                f"{name}/{SUMMARY}": new[place / name / SUMMARY] for name in part.scenarios
            }
            checksums = {name: hashlib.sha256(data).hexdigest() for name, data in listed.items()}
            files[SUMMARY] = to_json(part.summary | {"files": checksums}).encode("ascii")
            stale += _make_room(place, files, part)
            new |= {place / name: data for name, data in files.items()}
            task.advance()
        replace_files(new, stale)


def check_folder(folder: Path) -> None:
    """Refuse a folder for results that is a file, or lies under one."""
    existing = next((path for path in (folder, *folder.parents) if path.exists()), None)
    if existing is not None and not existing.is_dir():
        raise InputError(
            f"this is a file. Choose a folder for the results ({Option('folder')}).",
            place=existing,
            setting="folder",
        )


def _parts(result: Contents, folder: Path) -> Iterator[tuple[Contents, Path]]:
    for name, child in result.scenarios.items():
        yield from _parts(child, folder / name)
    yield result, folder


def _files(result: Contents, *, report: bool) -> dict[str, bytes]:
    is_comparison = bool(result.scenarios) and "comparison" in result.tables
    overview = result.tables["comparison"] if is_comparison else estimates_frame(result.summary)
    files = {SUMMARY_TABLE: to_csv(overview)}
    record = json.dumps(_record(result), allow_nan=False, separators=(",", ":"))
    if result.arrays:
        files[ARRAYS] = to_netcdf(result.arrays.groups, record)
    else:
        files[RECORD] = record.encode("ascii")
    if report and not result._reopened:
        from rorqual.results.page import render_page

        files[REPORT] = render_page(result).encode("utf-8", "replace")
    elif report and result._saved_page is not None:
        files[REPORT] = result._saved_page
    for name, text in result._files.items():
        files[_free_name(name, files)] = text.encode("utf-8")
    if "posterior" not in result.summary or not result.arrays:  # an assessment has four files
        for name, table in result.tables.items():
            if table is not overview:
                files[_free_name(f"{name}.csv", files)] = to_csv(table)
    return files


def _free_name(name: str, taken: dict[str, bytes]) -> str:
    """A file name that is safe on every system, for a table that a user may have named."""
    path = Path(re.sub(r"[^\w.+-]+", "-", name).lstrip(".-")[-120:])
    while path.name.casefold() in {other.casefold() for other in (*taken, *_STANDARD)}:
        path = path.with_stem(path.stem + "-2")
    return path.name


def _record(result: Contents) -> dict[str, Any]:
    return {
        "headline": result._report.headline,
        "labels": dict(result._report.labels),
        "scenarios": list(result.scenarios),
        "tables": {name: frame_to_record(table) for name, table in result.tables.items()},
        "inputs": {name: frame_to_record(table) for name, table in result.inputs.items()},
        "sources": result._sources,
        "texts": result._files,
    }


def _make_room(folder: Path, files: dict[str, bytes], result: Contents) -> list[Path]:
    """The earlier run's files that must go. A file of the user's in the way is an error."""
    if not folder.is_dir():
        return []
    earlier = _earlier_files(folder)
    inputs = {Path(f["path"]).resolve() for f in result.provenance.get("input_files", {}).values()}
    if folder.resolve() in inputs and analysis_in(folder) != result.summary["analysis"]:
        raise InputError(
            f"the results here are an input of this run, and would be lost. "
            f"Choose another folder ({Option('folder')}).",
            place=folder,
            setting="folder",
        )
    stale = []
    for path in folder.iterdir():
        ours = path.name in earlier and earlier[path.name] in {None, checksum(path)}
        if path.name not in files:
            if ours and path.is_file() and path.resolve() not in inputs:
                stale.append(path)
        elif path.is_dir() or path.resolve() in inputs or not _replaceable(path, earlier):
            raise InputError(
                f"this is an input or a file of your own, and the results would replace "
                f"it. Move it, or choose another folder ({Option('folder')}).",
                place=path,
                setting="folder",
            )
    return stale


def _replaceable(path: Path, earlier: dict[str, str | None]) -> bool:
    return path.name in _STANDARD or path.name in earlier


def _earlier_summary(folder: Path) -> dict[str, Any] | None:
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
    except FileNotFoundError:
        return None
    except (OSError, ValueError, RecursionError):
        return {}
    return summary if isinstance(summary, dict) else {}


def analysis_in(folder: Path) -> str | None:
    """The analysis whose results are in a folder, if any are."""
    analysis = (_earlier_summary(folder) or {}).get("analysis")
    return analysis if isinstance(analysis, str) else None


def _earlier_files(folder: Path) -> dict[str, str | None]:
    """The files of an earlier run, each with the checksum it must still have to be deleted."""
    summary = _earlier_summary(folder)
    if summary is None:
        return {}
    listed = summary.get("files")
    # A report beside a summary is always taken for that summary's, so none may outlive it.
    if not isinstance(listed, dict):
        return dict.fromkeys(_STANDARD)
    return {name: None if name in _STANDARD else digest for name, digest in listed.items()}
