"""The files of a result.

summary.json lists the others with their checksums. The tables, the inputs and their copies make
one JSON record, which is kept inside posterior.nc or, where there are no arrays, as record.json.
"""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rorqual.errors import InputError
from rorqual.results.arrays import to_netcdf
from rorqual.results.contents import Contents
from rorqual.results.encoding import frame_to_record, to_csv, to_json
from rorqual.results.figure_files import check_format, earlier_figures, figure_files
from rorqual.results.file_names import safe_name
from rorqual.results.painter import start_pages
from rorqual.results.provenance import checksum
from rorqual.results.report_record import report_to_record
from rorqual.results.spreadsheets import further_tables, overview
from rorqual.results.transaction import replace_files
from rorqual.runtime.progress import progress
from rorqual.spelling import Option

SUMMARY = "summary.json"
SUMMARY_TABLE = "summary.csv"
ARRAYS = "posterior.nc"
RECORD = "record.json"
REPORT = "report.html"
_STANDARD = (SUMMARY, SUMMARY_TABLE, ARRAYS, RECORD, REPORT)


def save(result: Contents, folder: Path, *, report: bool, figures: str | None = None) -> None:
    """Write a result and those of its scenarios, all or nothing."""
    check_format(figures)
    new: dict[Path, bytes] = {}
    stale: list[Path] = []
    parts = list(_parts(result, folder))
    for _, place in parts:
        check_folder(place)
    with progress("Writing the report" if report else "Saving", len(parts)) as task:
        page = start_pages([part for part, _ in parts if report])
        for number, (part, place) in enumerate(parts):
            files = _files(part) | ({REPORT: page(number)} if report else {})
            listed = files | {
                f"{name}/{SUMMARY}": new[place / name / SUMMARY] for name in part.scenarios
            }
            checksums = {name: hashlib.sha256(data).hexdigest() for name, data in listed.items()}
            files[SUMMARY] = to_json(part.summary | {"files": checksums}).encode("ascii")
            stale += _make_room(place, files, part)
            if figures:
                new |= figure_files(part, place, figures, keep=False)
            stale += [path for path in earlier_figures(place) if path not in new]
            new |= {place / name: data for name, data in files.items()}
            task.advance()
        replace_files(new, stale)


def save_report(result: Contents, folder: Path, figures: str | None) -> None:
    """Add the report and figures to the folder of a saved result. Its numbers stay untouched."""
    check_format(figures)
    new: dict[Path, bytes] = {}
    parts = list(_parts(result, folder))
    with progress("Writing the report", len(parts)) as task:
        page = start_pages([part for part, _ in parts])
        for number, (part, place) in enumerate(parts):
            new[place / REPORT] = page(number)
            new |= figure_files(part, place, figures, keep=True) if figures else {}
            task.advance()
        replace_files(new)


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


def _files(result: Contents) -> dict[str, bytes]:
    files = {SUMMARY_TABLE: to_csv(overview(result))}
    record = json.dumps(_record(result), allow_nan=False, separators=(",", ":"))
    if result.arrays:
        files[ARRAYS] = to_netcdf(result.arrays.groups, record)
    else:
        files[RECORD] = record.encode("ascii")
    for name, text in result._files.items():
        files[safe_name(name, (*files, *_STANDARD))] = text.encode("utf-8")
    for name, table in further_tables(result):
        files[safe_name(f"{name}.csv", (*files, *_STANDARD))] = to_csv(table)
    return files


def _record(result: Contents) -> dict[str, Any]:
    return {
        "headline": result._report.headline,
        "labels": dict(result._report.labels),
        "report": None if result._is_bare else report_to_record(result._report),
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


def saved_summary(folder: Path) -> dict[str, Any] | None:
    """None if there is none, and empty if it is damaged."""
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
    except FileNotFoundError:
        return None
    except (OSError, ValueError, RecursionError):
        return {}
    return summary if isinstance(summary, dict) else {}


def analysis_in(folder: Path) -> str | None:
    """The analysis whose results are in a folder, if any are."""
    analysis = (saved_summary(folder) or {}).get("analysis")
    return analysis if isinstance(analysis, str) else None


def _earlier_files(folder: Path) -> dict[str, str | None]:
    """The files of an earlier run, each with the checksum it must still have to be deleted."""
    summary = saved_summary(folder)
    if summary is None:
        return {}
    listed = summary.get("files")
    # A report beside a summary is always taken for that summary's, so none may outlive it.
    if not isinstance(listed, dict):
        return dict.fromkeys(_STANDARD)
    return {name: None if name in _STANDARD else digest for name, digest in listed.items()} | {
        REPORT: None
    }
