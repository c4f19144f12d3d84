"""The abundance estimates of a union of sub-areas, one for each survey period."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from rorqual.analyses.catch_limits.method.areas.layout import Area, Layout
from rorqual.analyses.catch_limits.method.series import Series
from rorqual.kernels.arrays import Floats, Integers

Surveys = Mapping[str, Series]
"""A series for every sub-area, even if empty, and for any union that has agreed totals."""


class Gap(NamedTuple):
    """A part of a union that has no estimate in a period in which another part has."""

    part: str
    first_year: int  # of those surveyed in the period
    last_year: int


def parts_of(layout: Layout, area: Area, surveys: Surveys) -> list[str]:
    """The series that are added for an area.

    Its own agreed totals replace all others. A Small Area's stand in for its sub-areas where
    these have no estimates at all.
    """
    if area.name in surveys:
        return [area.name]
    parts = list(area.sub_areas)
    for name in area.small_areas:
        inside = layout.areas[name].sub_areas
        if name in surveys and not any(surveys[each].years.size for each in inside):
            parts = [name, *(part for part in parts if part not in inside)]
    return parts


def survey_spans(layout: Layout, area: Area, surveys: Surveys) -> tuple[Integers, Integers]:
    """The first and the last year surveyed in each period in which any part was."""
    years = np.unique(np.concatenate([surveys[p].years for p in parts_of(layout, area, surveys)]))
    periods = layout.period_of(years)
    distinct = np.unique(periods)
    ends = (np.searchsorted(periods, distinct), np.searchsorted(periods, distinct, "right") - 1)
    return years[ends[0]], years[ends[1]]


def gaps(layout: Layout, area: Area, surveys: Surveys) -> Iterator[Gap]:
    """A Residual Area is never missed."""
    first, last = survey_spans(layout, area, surveys)
    residual = {each.name for each in layout.of_kind("residual")}
    for part in parts_of(layout, area, surveys):
        if part not in residual:
            absent = ~np.isin(layout.period_of(first), layout.period_of(surveys[part].years))
            for ends in zip(first[absent].tolist(), last[absent].tolist(), strict=True):
                yield Gap(part, *ends)


def series_of(layout: Layout, area: Area, surveys: Surveys) -> Series:
    """An area of one part keeps its rows. A missing part counts as zero, unless it is skipped."""
    parts = [surveys[name] for name in parts_of(layout, area, surveys)]
    if len(parts) == 1:
        return parts[0]
    first, last = survey_spans(layout, area, surveys)
    periods = layout.period_of(first)
    total, variance, multipliers = np.zeros((3, *parts[0].estimates.shape[:-1], periods.size))
    surveyed = np.zeros(periods.size)
    for part in (part for part in parts if part.years.size):
        own, starts = np.unique(layout.period_of(part.years), return_index=True)
        size, log_variance = _pooled(part, starts)
        columns = np.searchsorted(periods, own)
        total[..., columns] += size
        variance[..., columns] += size**2 * log_variance
        multipliers[..., columns] += part.multipliers[..., starts]
        surveyed[columns] += 1
    cvs = np.sqrt(variance) / np.where(total > 0, total, np.inf)
    # Only a simulated survey can see nothing in a union. It then has the parts' mean multiplier.
    series = Series((first + last + 1) // 2, total, cvs, multipliers / surveyed)
    if layout.missing_parts != "skip":
        return series
    return series.kept(~np.isin(first, [gap.first_year for gap in gaps(layout, area, surveys)]))


def _pooled(part: Series, starts: Integers) -> tuple[Floats, Floats]:
    """Each period's mean of the log estimates by inverse variance, and that mean's variance."""
    information = np.add.reduceat(part.information, starts, axis=-1)
    variance = 1 / np.where(information > 0, information, np.inf)
    mean = np.add.reduceat(part.information * part.logs, starts, axis=-1) * variance
    return np.exp(mean) * (information > 0), variance
