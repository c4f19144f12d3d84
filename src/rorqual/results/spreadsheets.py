"""The tables of a result that are saved as CSV files."""

from collections.abc import Iterator

import pandas as pd

from rorqual.results.contents import Contents
from rorqual.results.estimates import estimates_frame

_OF_AN_ASSESSMENT = ("trajectory", "fit")


def overview(result: Contents) -> pd.DataFrame:
    """summary.csv: the estimates, then the chance of being above MSYL, then the warnings."""
    frame = main_table(result)
    rows = [
        ({"scenario": name} if name else {})
        | {"quantity": "probability_above_msyl", "mean": chance}
        for name, part in (result.scenarios or {"": result}).items()
        if "posterior" in part.summary
        and (chance := part.summary.get("probability_above_msyl")) is not None
    ]
    rows += [{"quantity": "warning", "warning": str(warning)} for warning in result.warnings]
    if not rows:
        return frame
    return pd.concat([frame.astype(object), pd.DataFrame(rows, dtype=object)], ignore_index=True)


def further_tables(result: Contents) -> Iterator[tuple[str, pd.DataFrame]]:
    """An assessment's many tables serve its figures, so it saves only those that users ask for."""
    if "posterior" in result.summary and "posterior" in result.arrays:
        yield from (
            (name, result.tables[name]) for name in _OF_AN_ASSESSMENT if name in result.tables
        )
        yield "draws", draws_frame(result)
    else:
        main = main_table(result)
        yield from ((name, table) for name, table in result.tables.items() if table is not main)


def draws_frame(result: Contents) -> pd.DataFrame:
    """One row an equally weighted draw, and one column a quantity."""
    group = result.arrays.groups["posterior"]
    return pd.DataFrame(
        {name: values[0] for name, (dims, values) in group.items() if len(dims) == 2}
    )


def main_table(result: Contents) -> pd.DataFrame:
    is_comparison = bool(result.scenarios) and "comparison" in result.tables
    return result.tables["comparison"] if is_comparison else estimates_frame(result.summary)
