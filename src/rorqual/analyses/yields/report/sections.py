"""The report of yield and stock-recruitment curves, laid out as Punt (1999) Figs 1 to 4."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from rorqual.analyses.assessment.report.labels import COMPONENTS, label_of
from rorqual.analyses.yields.method import YieldCase, YieldCurve
from rorqual.population.age_structured import AgeStructured
from rorqual.results.blocks import Figure, Panels, Report, Section, Table
from rorqual.results.numbers import number, percent
from rorqual.results.references import PUNT
from rorqual.results.style import PALETTE, reference_line
from rorqual.version import VERSION

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SUFFIXES = {"1+": "1plus", "recruited": "recruited", "mature": "mature"}
_AXES = {"mature": "Mature females over their K", "1+": "Abundance over K"}
_BY_HARVEST = {"msyr": "MSYR", "msyl": "MSYL", "msy_over_K": "MSY over K", "msy": "MSY"}

Curves = Mapping[str, YieldCurve]


def yield_report(
    cases: Mapping[str, YieldCase], notes: Sequence[str], references: Sequence[str]
) -> Report:
    first = next(iter(cases.values()))
    has_ages = isinstance(first.stock, AgeStructured)
    by_harvest: dict[str, dict[str, YieldCurve]] = {}
    for name, case in cases.items():
        for curve in case.curves:
            by_harvest.setdefault(curve.harvest, {})[_legend(name)] = curve
    sections = [_yield_section(by_harvest, has_ages), _peaks(by_harvest, has_ages)]
    if has_ages:
        sections.append(_recruitment_section(by_harvest["1+"]))
    parameters = pd.DataFrame({_legend(name) or "Value": c.values for name, c in cases.items()})
    table = Table(parameters.rename(index=label_of).rename_axis("Parameter"))
    sections.append(Section("The life history", [*notes, table]))
    labels = {
        f"{quantity}_{suffix}": f"{words} ({component})"
        for quantity, words in _BY_HARVEST.items()
        for component, suffix in SUFFIXES.items()
    }
    others = ("z", "resilience", "max_growth_rate", "max_pregnancy_rate")
    model = "BALEEN II model (Punt 1999)" if has_ages else "generalised logistic model"
    return Report(
        _headline(cases),
        sections=sections,
        methods=f"Sustainable yields were computed with Rorqual {VERSION} from the equilibria of "
        f"the {model} under a lasting harvest rate, the same for both sexes. MSYR is the rate that "
        "gives the greatest yield of the harvested component, and MSYL is the size of that "
        f"component at that rate, as a fraction of its unexploited size. {' '.join(notes)}",
        references=[*([PUNT] if has_ages else []), *references],
        labels=labels | {name: label_of(name) for name in others},
        compared=["msyr_1plus", "msyl_1plus", "msyr_mature", "msyl_mature"],
    )


def _legend(name: str) -> str:
    parameter, _, value = name.partition("=")
    return f"{label_of(parameter)} {value}" if value else ""


def _headline(cases: Mapping[str, YieldCase]) -> str:
    peaks = [case.curves[-1].peak for case in cases.values()]

    def span(values: list[float]) -> str:
        return " to ".join(dict.fromkeys(map(percent, (min(values), max(values)))))

    return (
        f"An even harvest of whales aged 1+ yields most at {span([p.rate[0] for p in peaks])} a "
        f"year, which holds them at {span([p.depletion['1+'][0] for p in peaks])} of K. That yield "
        f"is {span([p.yield_over_K[0] for p in peaks])} of K a year."
    )


def _yield_section(by_harvest: Mapping[str, Curves], has_ages: bool) -> Section:
    caption = "The yield that can be taken for ever at each stock size. Dots mark MSY."
    if not has_ages:
        return Section("Yield", [Figure(partial(_draw_yield, by_harvest["1+"], "1+"), caption)])
    panels = [
        Panels(
            [
                Figure(partial(_draw_yield, curves, level), f"Harvest of {COMPONENTS[harvest]}")
                for harvest, curves in by_harvest.items()
            ],
            f"{caption} Size is that of {words}.",
        )
        for level, words in (("mature", "the mature females"), ("1+", "all whales aged 1+"))
    ]
    return Section("Yield", panels)


def _peaks(by_harvest: Mapping[str, Curves], has_ages: bool) -> Section:
    rows = [
        {"Harvest": COMPONENTS[harvest].capitalize()}
        | ({"Case": name} if name else {})
        | {"MSYR": percent(curve.peak.rate[0])}
        | {
            words: number(curve.peak.depletion[level][0])
            for level, words in _AXES.items()
            if has_ages or level == "1+"
        }
        for harvest, curves in by_harvest.items()
        for name, curve in curves.items()
    ]
    words = (
        "MSYR and MSYL mean nothing without their component. A harvested stock is younger than an "
        "unexploited one, so its mature part is the more depleted."
    )
    table = Table(pd.DataFrame(rows), "The stock when it is harvested at MSYR.")
    return Section("At the greatest yield", [words, table] if has_ages else [table])


def _recruitment_section(curves: Curves) -> Section:
    caption = (
        "Births at equilibrium under an even harvest of ages 1+. Above the dashed line, a depleted "
        "stock bears more calves than one at K."
    )
    return Section("Stock and recruitment", [Figure(partial(_draw_births, curves), caption)])


def _draw_yield(curves: Curves, level: str, axes: "Axes") -> None:
    for (name, each), colour in zip(curves.items(), PALETTE, strict=False):
        curve, peak = each.curve, each.peak
        axes.plot(
            curve.depletion[level], 100 * curve.yield_over_K, color=colour, label=name or None
        )
        axes.plot(peak.depletion[level], 100 * peak.yield_over_K, "o", color=colour)
    axes.set(xlabel=_AXES[level], ylabel="Yield, % of K a year", xlim=(0, None), ylim=(0, None))


def _draw_births(curves: Curves, axes: "Axes") -> None:
    for (name, each), colour in zip(curves.items(), PALETTE, strict=False):
        depletion = each.curve.depletion
        axes.plot(depletion["mature"], depletion["calves"], color=colour, label=name or None)
    reference_line(axes, y=1)
    axes.set(
        xlabel=_AXES["mature"], ylabel="Births over those at K", xlim=(0, None), ylim=(0, None)
    )
