"""Intervals, profiles and bootstrap counts, as both reports show them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from rorqual.estimation.uncertainty import Precision
from rorqual.results.blocks import Block, Plot, Section, Table
from rorqual.results.numbers import MISSING
from rorqual.results.style import bands
from rorqual.spelling import Option

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Statistics = Mapping[str, Mapping[str, float]]

Z90 = 1.6448536
_WIDEST_LOG_SE = 5.0


def interval_90(statistics: Mapping[str, float]) -> tuple[float, float, str] | None:
    """The bootstrap interval, or else that of the profile, with the name of its method."""
    if "q5" in statistics:
        return statistics["q5"], statistics["q95"], "bootstrap"
    if "profile90_lower" in statistics:
        return statistics["profile90_lower"], statistics["profile90_upper"], "profile"
    return None


def key_table(
    statistics: Statistics,
    names: Iterable[str],
    labels: Mapping[str, str],
    written: Callable[[str, float, int], str],
) -> Table:
    """Estimates with whichever measures of precision were worked out.

    `written` takes a quantity, a value and the number of figures to keep.
    """
    rows = {name: statistics[name] for name in names}
    columns: dict[str, list[Any]] = {"Quantity": [labels[name] for name in rows]}
    digits = {name: _figures_to_keep(row) for name, row in rows.items()}
    columns["Estimate"] = [
        written(name, row["estimate"], max(digits[name], 3)) for name, row in rows.items()
    ]
    columns["SE"] = [written(name, row.get("se", np.nan), 2) for name, row in rows.items()]
    for heading, low, high in (
        ("90% bootstrap", "q5", "q95"),
        ("90% profile", "profile90_lower", "profile90_upper"),
    ):
        if any(low in row for row in rows.values()):
            columns[heading] = [
                " to ".join(written(name, row[end], digits[name]) for end in (low, high))
                if low in row
                else MISSING
                for name, row in rows.items()
            ]
    return Table(pd.DataFrame(columns))


def _figures_to_keep(row: Mapping[str, float]) -> int:
    """Down to the second figure of the standard error."""
    size, error = abs(row["estimate"]), row.get("se", 0.0)
    if not (0 < error < size < np.inf):
        return 2
    return int(min(np.floor(np.log10(size)) - np.floor(np.log10(error)) + 2, 5))


def series_frame(statistics: Statistics, prefix: str) -> pd.DataFrame:
    """A positive quantity by year with its 90% band: the bootstrap's, or else lognormal."""
    rows = []
    for name, row in statistics.items():
        stem, _, year = name.rpartition("_")
        if stem == prefix and year.isdigit():
            estimate, error = row["estimate"], row["se"]
            log_se = min(error / estimate, _WIDEST_LOG_SE) if estimate > 0 else np.nan
            lower = row.get("q5", estimate * np.exp(-Z90 * log_se))
            upper = row.get("q95", estimate * np.exp(Z90 * log_se))
            rows.append((int(year), estimate, error, lower, upper))
    return pd.DataFrame(rows, columns=["year", prefix, "se", "lower90", "upper90"])


def band_method(summary: Mapping[str, Any]) -> str:
    if (fitted := summary["diagnostics"].get("bootstrap", {}).get("fitted", 0)) > 1:
        return f"The 90% band is from {fitted:,} bootstrap replicates."
    return (
        f"The 90% band is approximate, from the standard errors; {Option('bootstrap')} gives a "
        "better one."
    )


def draw_series(frame: pd.DataFrame, label: str, axis_label: str, axes: "Axes") -> None:
    """A frame of `series_frame`. A band that dwarfs the estimates runs off the top."""
    estimates = frame.iloc[:, 1]
    band = (frame["lower90"], frame["upper90"])
    bands(axes, frame["year"], estimates, band, label=label, interval_labels=["90% band"])
    axes.set_ylim(0, 1.05 * min(frame["upper90"].max(), 3 * estimates.max()))
    axes.set_ylabel(axis_label)


def precision_tables(precision: Precision) -> dict[str, pd.DataFrame]:
    tables = {}
    if precision.replicates is not None:
        replicates = precision.replicates
        tables["bootstrap"] = pd.DataFrame({"replicate": replicates.numbers, **replicates.values})
    if precision.profiles:
        frames = (
            pd.DataFrame({"quantity": name, "value": profile.values, "rise": profile.rises})
            for name, profile in precision.profiles.items()
        )
        tables["profiles"] = pd.concat(frames, ignore_index=True)
    return tables


def precision_summary(precision: Precision) -> dict[str, Any]:
    return {} if precision.replicates is None else {"bootstrap": precision.replicates.counts()}


def bootstrap_count(precision: Precision) -> str:
    if (replicates := precision.replicates) is None:
        return ""
    return (
        f"Of {replicates.requested:,} bootstrap replicates, {replicates.fitted:,} were fitted "
        f"({replicates.on_bound:,} of them on a bound) and "
        f"{replicates.requested - replicates.fitted:,} failed."
    )


def estimates_section(key: Table, precision: Precision) -> Section:
    note = "Standard errors (SE) come from the curvature of the likelihood, and ignore bounds."
    blocks: list[Block] = [key, f"{note} {bootstrap_count(precision)}".strip()]
    return Section("Key estimates", [*blocks, *[Plot("profiles")] * bool(precision.profiles)])


def assumed_sections(assumed: Sequence[str]) -> list[Section]:
    return [Section("Assumed inputs", list(assumed))] if assumed else []


def assumed_sentence(assumed: Sequence[str]) -> str:
    return "Some inputs are assumed, not measured; the report lists them." if assumed else ""
