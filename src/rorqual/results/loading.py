"""Reopening a saved result."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from rorqual.errors import InputError
from rorqual.results.arrays import Group, from_netcdf
from rorqual.results.blocks import Report
from rorqual.results.encoding import frame_from_record
from rorqual.results.report_record import report_from_record
from rorqual.results.result import Result
from rorqual.results.saving import ARRAYS, RECORD, REPORT, SUMMARY
from rorqual.results.transaction import STAGING_PREFIX
from rorqual.version import FORMAT

_REMEDY = "Run the analysis again, or restore the folder from a copy."


def load(folder: str | os.PathLike[str]) -> Result:
    """Reopen the result that a command, or `Result.save`, wrote into `folder`."""
    path = results_folder(folder)
    summary = read_summary(path)
    try:
        return _assemble(path, summary)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, OSError) as error:
        raise InputError(f"these results are damaged ({error!r}). {_REMEDY}", place=path) from None


def results_folder(given: str | os.PathLike[str]) -> Path:
    """The folder, for which one of its main files may stand."""
    path = Path(given)
    return path.parent if path.name in {SUMMARY, ARRAYS, REPORT} and path.is_file() else path


def read_summary(folder: Path) -> dict[str, Any]:
    path = folder / SUMMARY
    try:
        summary = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(
            f"there are no results here. {_where_else(folder)}", place=folder
        ) from None
    except OSError as error:
        raise InputError(
            f"cannot be read ({error.strerror}). Check its rights.", place=path
        ) from None
    except (ValueError, RecursionError):
        raise InputError(f"this file is damaged. {_REMEDY}", place=path) from None
    if not isinstance(summary, dict) or type(summary.get("format")) is not int:
        raise InputError(
            "Rorqual did not write this file. Give a folder of its results.", place=path
        )
    if summary["format"] != FORMAT:
        raise InputError(
            f"these results have format {summary['format']}, and this version of Rorqual "
            f"reads format {FORMAT}. Upgrade Rorqual.",
            place=path,
        )
    return summary


def _where_else(folder: Path) -> str:
    if cut_short := sorted(folder.glob(f"{STAGING_PREFIX}*/old-{SUMMARY}")):
        return f"A save was cut short; the earlier files are in {cut_short[0].parent}."
    if inside := sorted(folder.glob(f"*/{SUMMARY}")):
        return f"Did you mean {inside[0].parent}?"
    return f"Give the folder that holds {SUMMARY}."


def _assemble(folder: Path, summary: dict[str, Any]) -> Result:
    checksums = summary.pop("files")
    groups: dict[str, Group] = {}
    if ARRAYS in checksums:
        groups, text = from_netcdf(_verified(folder, ARRAYS, checksums))
        record = json.loads(text)
    else:
        record = json.loads(_verified(folder, RECORD, checksums))
    stored = record.get("report")
    result = Result(
        summary["analysis"],
        summary,
        tables={name: frame_from_record(table) for name, table in record["tables"].items()},
        arrays=groups,
        inputs={name: frame_from_record(table) for name, table in record["inputs"].items()},
        report=report_from_record(stored)
        if stored
        else Report(record["headline"], labels=record["labels"]),
        scenarios={name: _scenario(folder, name, checksums) for name in record["scenarios"]},
        files=record["texts"],
    )
    result._sources = record["sources"]
    result._is_bare = not stored
    if not stored and (folder / REPORT).is_file():
        page = (folder / REPORT).read_bytes()
        if _digest_of_text(page) == checksums.get(REPORT):  # else it is of another run
            result._saved_page = page
    return result


def _scenario(folder: Path, name: str, checksums: dict[str, str]) -> Result:
    if Path(name).name != name or name in {"", ".."}:
        raise ValueError(f"no scenario can be named {name}")
    child = load(folder / name)
    if _digest_of_text((folder / name / SUMMARY).read_bytes()) != checksums[f"{name}/{SUMMARY}"]:
        raise InputError(
            f'scenario "{name}" has been run again since this comparison was made. '
            "Open its own folder, or run all the scenarios again.",
            place=folder,
        )
    return child


def _digest_of_text(data: bytes) -> str:
    """Git and editors may change the line endings of a text file without changing its meaning."""
    return hashlib.sha256(data.replace(b"\r\n", b"\n")).hexdigest()


def _verified(folder: Path, name: str, checksums: dict[str, str]) -> bytes:
    path = folder / name
    if not path.is_file():
        raise InputError(f"this file of the results is missing. {_REMEDY}", place=path)
    data = path.read_bytes()
    if hashlib.sha256(data).hexdigest() != checksums[name]:
        raise InputError(f"this file is damaged, or is from another run. {_REMEDY}", place=path)
    return data
