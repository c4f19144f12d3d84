"""Intervals, profiles and bootstrap counts, as both reports show them."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from rorqual.estimation.profiles import RISES, Profile
from rorqual.estimation.uncertainty import Precision
from rorqual.results.blocks import Block, Figure, Panels, Section, Table
from rorqual.results.numbers import MISSING, number
from rorqual.results.style import BLUE, GREY, bands
from rorqual.spelling import Option

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Statistics = Mapping[str, Mapping[str, float]]

Z90 = 1.6448536
_MOST_PROFILES_DRAWN = 6
_WIDEST_LOG_SE = 5.0


def interval_90(statistics: Mapping[str, float]) -> tuple[float, float, str] | None:
    """The bootstrap interval, or else that of the profile, with the name of its method."""
    if "q5" in statistics:
        return statistics["q5"], statistics["q95"], "bootstrap"
    if "profile90_lower" in statistics:
        return statistics["profile90_lower"], statistics["profile90_upper"], "profile"
    return None


def key_table(statistics: Statistics, names: Iterable[str], labels: Mapping[str, str]) -> Table:
    """Estimates with whichever measures of precision were worked out."""
    rows = {labels[name]: statistics[name] for name in names}
    columns: dict[str, list[Any]] = {"Quantity": list(rows)}
    columns["Estimate"] = [row["estimate"] for row in rows.values()]
    columns["SE"] = [row.get("se", np.nan) for row in rows.values()]
    for heading, low, high in (
        ("90% bootstrap", "q5", "q95"),
        ("90% profile", "profile90_lower", "profile90_upper"),
    ):
        if any(low in row for row in rows.values()):
            columns[heading] = [
                f"{number(row[low])} to {number(row[high])}" if low in row else MISSING
                for row in rows.values()
            ]
    return Table(pd.DataFrame(columns))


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


def band_method(precision: Precision) -> str:
    if precision.replicates is not None and precision.replicates.fitted > 1:
        return f"The 90% band is from {precision.replicates.fitted:,} bootstrap replicates."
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


def estimates_section(key: Table, precision: Precision, labels: Mapping[str, str]) -> Section:
    note = "Standard errors (SE) come from the curvature of the likelihood, and ignore bounds."
    blocks: list[Block] = [key, f"{note} {bootstrap_count(precision)}".strip()]
    panels = [
        Figure(partial(draw_profile, profile), labels[name])
        for name, profile in list(precision.profiles.items())[:_MOST_PROFILES_DRAWN]
    ]
    if panels:
        caption = "Likelihood profiles. Each interval is where the curve lies below its line."
        blocks.append(Panels(panels, caption))
    return Section("Key estimates", blocks)


def assumed_sections(assumed: Sequence[str]) -> list[Section]:
    return [Section("Assumed inputs", list(assumed))] if assumed else []


def assumed_sentence(assumed: Sequence[str]) -> str:
    return "Some inputs are assumed, not measured; the report lists them." if assumed else ""


def draw_profile(profile: Profile, axes: "Axes") -> None:
    axes.plot(profile.values, profile.rises, color=BLUE)
    for (level, rise), dashes in zip(RISES.items(), ("--", ":"), strict=True):
        axes.axhline(rise, color=GREY, linestyle=dashes, linewidth=1, label=f"{level}%")
    axes.set_ylim(min(profile.rises.min(), 0), 2.5)
    axes.set_ylabel("Rise in −ln L")
