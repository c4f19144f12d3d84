"""The report of yield and stock-recruitment curves."""

from collections.abc import Mapping, Sequence

import pandas as pd

from rorqual.analyses.assessment.report.labels import COMPONENTS, label_of
from rorqual.analyses.yields.method import YieldCase
from rorqual.population.age_structured import AgeStructured
from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.numbers import percent, rounded_down
from rorqual.results.references import PUNT
from rorqual.version import VERSION

SUFFIXES = {"1+": "1plus", "recruited": "recruited", "mature": "mature"}
_SIZES = {"1+": "Share of K", "mature_females": "Mature females, share of their K"}
_RATES = {"msyr", "msyl", "max_growth_rate"}
_BY_HARVEST = {"msyr": "MSYR", "msyl": "MSYL", "msy_over_K": "MSY, share of K", "msy": "MSY"}


def yield_report(
    cases: Mapping[str, YieldCase], notes: Sequence[str], references: Sequence[str]
) -> Report:
    first = next(iter(cases.values()))
    has_ages = isinstance(first.stock, AgeStructured)
    plots = [Plot("yield"), *[Plot("yield_by_females")] * has_ages]
    sections = [_peaks(cases, has_ages), Section("Yield", plots)]
    if has_ages:
        sections.append(Section("Stock and recruitment", [Plot("births")]))
    parameters = pd.DataFrame(
        {case_in_words(name) or "Value": c.values for name, c in cases.items()}
    )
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
        f"the {model} under a lasting catch rate, the same for both sexes. MSYR is the rate that "
        "gives the greatest yield of the harvested component, and MSYL is the size of that "
        f"component at that rate, as a fraction of its unhunted size. {' '.join(notes)}",
        references=[*([PUNT] if has_ages else []), *references],
        labels=labels | {name: label_of(name) for name in others},
        compared=["msyr_1plus", "msyl_1plus", "msyr_mature", "msyl_mature"],
    )


def case_in_words(name: str) -> str:
    parameter, _, value = name.partition("=")
    return (
        f"{label_of(parameter)} {f'{100 * float(value):.10g}%' if parameter in _RATES else value}"
        if value
        else ""
    )


def _headline(cases: Mapping[str, YieldCase]) -> str:
    peaks = [case.curves[-1].peak for case in cases.values()]

    def span(values: list[float]) -> str:
        return " to ".join(dict.fromkeys(map(percent, (min(values), max(values)))))

    return (
        f"An even harvest of whales aged 1+ yields most at {span([p.rate[0] for p in peaks])} a "
        f"year, which holds them at {span([p.depletion['1+'][0] for p in peaks])} of K. That yield "
        f"is {span([p.yield_over_K[0] for p in peaks])} of K a year."
    )


def _peaks(cases: Mapping[str, YieldCase], has_ages: bool) -> Section:
    rows = []
    for name, case in cases.items():
        for curve in case.curves:
            peak, row = curve.peak, {"Harvest": COMPONENTS[curve.harvest].capitalize()}
            row |= {"Case": case_in_words(name)} if len(cases) > 1 else {}
            row["MSYR"] = percent(peak.rate[0])
            if "K" in case.values:
                row["MSY, whales a year"] = rounded_down(peak.yield_over_K[0] * case.values["K"])
            sizes = {words: key for key, words in _SIZES.items() if key in peak.depletion}
            rows.append(
                row | {words: percent(peak.depletion[key][0]) for words, key in sizes.items()}
            )
    words = (
        "MSYR and MSYL mean nothing without their component. A harvested stock is younger than an "
        "unhunted one, so its mature part is the more depleted."
    )
    frame = pd.DataFrame(rows).sort_values("Harvest", kind="stable", ignore_index=True)
    table = Table(frame, "The stock when it is harvested at MSYR.")
    return Section("At the greatest yield", [words, table] if has_ages else [table])
