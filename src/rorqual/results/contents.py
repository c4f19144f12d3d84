"""What a result holds, as those who write it out see it: files, the report and the terminal."""

from collections.abc import Mapping
from typing import Any, Protocol

import pandas as pd

from rorqual.results.arrays import Arrays
from rorqual.results.blocks import Report
from rorqual.results.provenance import Sources


class Contents(Protocol):
    """The data of a `Result`, which describes each of them."""

    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    arrays: Arrays
    inputs: dict[str, pd.DataFrame]
    _report: Report
    _files: dict[str, str]
    _sources: Sources
    _is_bare: bool
    _saved_page: bytes | None

    @property
    def scenarios(self) -> Mapping[str, "Contents"]: ...
    @property
    def warnings(self) -> list[str]: ...
    @property
    def provenance(self) -> dict[str, Any]: ...
