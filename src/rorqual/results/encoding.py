"""Values as strict JSON, and tables as JSON or as CSV that is safe to open in a spreadsheet."""

import csv
import dataclasses
import enum
import io
import json
import math
import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from rorqual.results.blocks import flat

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def plain(value: Any) -> Any:
    """A value in JSON's own types. NaN and infinity, which JSON lacks, become None."""
    if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
        value = value.tolist()
    match value:
        case enum.Enum():
            return plain(value.value)
        case None | str() | bool() | int():
            return value
        case float():
            return value if math.isfinite(value) else None
        case Mapping():
            return {str(key): plain(item) for key, item in value.items()}
        case list() | tuple() | range():
            return [plain(item) for item in value]
        case pd.DataFrame():
            return plain(flat(value).to_dict("records"))
        case os.PathLike():
            return os.fspath(value)
        case _ if dataclasses.is_dataclass(value) and not isinstance(value, type):
            return {f.name: plain(getattr(value, f.name)) for f in dataclasses.fields(value)}
    return None if value is pd.NA or value is pd.NaT else str(value)


def to_json(value: Any) -> str:
    """Indented JSON in ASCII, which every console and editor reads alike."""
    return json.dumps(plain(value), indent=2, allow_nan=False) + "\n"


def frame_to_record(frame: pd.DataFrame) -> dict[str, Any]:
    """A table in JSON's types, from which `frame_from_record` makes it again exactly."""
    index = frame.index
    numbered = index.name is None and index.equals(pd.RangeIndex(len(frame)))
    levels = [] if numbered else [index.get_level_values(n) for n in range(index.nlevels)]
    return {
        "index": [_column_to_record(level.name, level) for level in levels],
        "columns": [_column_to_record(name, column) for name, column in frame.items()],
        "heading": plain(list(frame.columns.names)),
    }


def _column_to_record(name: object, column: Any) -> dict[str, Any]:
    values = column.tolist()
    is_plain = isinstance(column.dtype, np.dtype) and column.dtype.kind in "bif"
    if not (is_plain and np.isfinite(column.to_numpy()).all()):
        values = [str(v) if isinstance(v, float) and math.isinf(v) else plain(v) for v in values]
    return {"name": plain(name), "type": str(column.dtype), "values": values}


def frame_from_record(record: Mapping[str, Any]) -> pd.DataFrame:
    """The table that `frame_to_record` was given."""
    frame = pd.DataFrame(dict(enumerate(map(_column_from_record, record["columns"]))))
    names = [column["name"] for column in record["columns"]]
    if len(record["heading"]) > 1:
        frame.columns = pd.MultiIndex.from_tuples(map(tuple, names), names=record["heading"])
    elif names:
        frame.columns = pd.Index(names, name=record["heading"][0])
    levels = [pd.Index(_column_from_record(level), name=level["name"]) for level in record["index"]]
    if levels and names:
        frame.index = levels[0] if len(levels) == 1 else pd.MultiIndex.from_arrays(levels)
    return frame


def _column_from_record(column: Mapping[str, Any]) -> "pd.Series[Any]":
    values = pd.Series(column["values"], dtype=object)
    try:
        return values.astype(column["type"])
    except (TypeError, ValueError):
        return values


def to_csv(frame: pd.DataFrame) -> bytes:
    """CSV with every digit. Text that a spreadsheet would run as a formula gets an apostrophe."""
    frame = flat(frame)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_csv_cell, frame.columns))
    rows = zip(*(_csv_column(column) for _, column in frame.items()), strict=True)
    if len(frame.columns) and all(_are_numbers(column) for _, column in frame.items()):
        text.writelines(",".join(map(repr, row)) + "\r\n" for row in rows)  # nothing to quote
    else:
        writer.writerows(rows)
    contents = text.getvalue()
    # Excel needs the byte-order mark to read anything but ASCII rightly.
    return contents.encode("ascii" if contents.isascii() else "utf-8-sig", "replace")


def _csv_column(column: "pd.Series[Any]") -> list[Any]:
    return column.tolist() if _are_numbers(column) else list(map(_csv_cell, column.tolist()))


def _are_numbers(column: "pd.Series[Any]") -> bool:
    return column.dtype.kind in "if" and not column.hasnans


def _csv_cell(value: object) -> object:
    if isinstance(value, int | float):
        return "" if isinstance(value, float) and math.isnan(value) else value
    text = "" if value is None or value is pd.NA or value is pd.NaT else str(value)
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text
