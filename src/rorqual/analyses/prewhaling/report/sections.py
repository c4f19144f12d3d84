"""The report: the bounds first, then every method for each stock."""

from collections.abc import Mapping, Sequence

import pandas as pd

from rorqual.analyses.prewhaling.method.bounds import QUOTED, Bounds, Sizes, totals_by_method
from rorqual.analyses.prewhaling.method.methods import Outcome
from rorqual.analyses.prewhaling.report import wording
from rorqual.analyses.prewhaling.report.wording import TITLES, assumed, whales, years
from rorqual.results.blocks import Block, Plot, Report, Section, Table


def build_report(
    stocks: Sequence[Sizes],
    total: Bounds,
    cases: pd.DataFrame,
    notes: Sequence[str],
    figures: Mapping[str, Mapping[str, str]],
) -> Report:
    """`figures` has the names of each stock's figures, by their kind."""
    overview = _overview(stocks, total)
    used = [method for method in TITLES if any(method in sizes.answers for sizes in stocks)]
    assumptions = [f"{TITLES[method]}. {wording.ASSUMPTIONS[method]}" for method in used]
    sections = [_stock_section(sizes, figures[sizes.stock.name]) for sizes in stocks]
    if len(stocks) > 1:
        sections.insert(0, Section("All stocks", [Plot("bounds"), overview]))
    every_case = Table(cases, "The size from every combination of assumed values", folded=True)
    sections.append(Section("What each method assumes", [*assumptions, every_case]))
    if notes:
        sections.append(Section("How the tables were read", notes))
    return Report(
        headline=_headline(stocks, total),
        sections=sections,
        methods=wording.METHODS,
        references=wording.REFERENCES,
        labels={
            "initial_size": "Size before whaling, if only one case was run",
            "lower_bound": "Lower bound",
            "upper_bound": "Upper bound",
        },
        highlights={"Whales before whaling": whales(total)},
        terminal=[overview],
        compared=["lower_bound", "upper_bound"],
        lists_estimates=False,
    )


def _headline(stocks: Sequence[Sizes], total: Bounds) -> str:
    caveat = "This follows from the values assumed, and carries no statement of probability."
    if total == (None, None):
        return (
            "The stocks cannot be summed, because each bound is lacking for at least one of them."
        )
    if len(stocks) > 1:
        return f"Before whaling the {len(stocks)} stocks held {whales(total)} whales. {caveat}"
    method = str(stocks[0].bounds_from)
    span = None if method in (QUOTED, "rice") else stocks[0].outcomes[method].years
    if method in wording.DEPLETION_METHODS:
        caveat = f"The 95% confidence limits are {_limits(stocks[0].outcomes[method])}."
    when = f"At the start of {span[0]}" if span else "Before whaling"
    return f"{when} the stock held {whales(total)} whales ({TITLES[method]}). {caveat}"


def _limits(outcome: Outcome) -> str:
    """The widest confidence limits over the cases."""
    lows, highs = zip(*(case.estimate.interval for case in outcome.cases), strict=True)
    return whales((None if None in lows else min(lows), None if None in highs else max(highs)))


def _overview(stocks: Sequence[Sizes], total: Bounds) -> Table:
    rows = [
        (sizes.stock.name, TITLES[method], whales(bounds), "yes" * (method == sizes.bounds_from))
        for sizes in stocks
        for method, bounds in sizes.answers.items()
    ]
    if len(stocks) > 1:
        sums = totals_by_method(stocks).items()
        rows += [("All stocks", TITLES[method], whales(bounds), "") for method, bounds in sums]
        rows.append(("All stocks", "Sum of the bounds", whales(total), "yes"))
    table = pd.DataFrame(rows, columns=["Stock", "Method", "Whales", "Sets the bounds"])
    if len(stocks) == 1:
        table = table.drop(columns="Stock")
    return Table(table, "Size before whaling by each method")


def _stock_section(sizes: Sizes, figures: Mapping[str, str]) -> Section:
    blocks: list[Block] = [Plot(name) for name in figures.values()]
    after_methods = int("methods" in figures)
    table = Table(_side_by_side(sizes), "Each method, and the values behind it")
    blocks[after_methods:after_methods] = [table, *_notes(sizes)]
    return Section(sizes.stock.name, blocks)


def _side_by_side(sizes: Sizes) -> pd.DataFrame:
    rows = []
    for method, outcome in sizes.outcomes.items():
        if outcome.cases:
            least, greatest = outcome.cases[0], outcome.cases[-1]
            basis = assumed(least.inputs)
            if least.inputs != greatest.inputs:
                basis = f"Least: {basis}. Greatest: {assumed(greatest.inputs)}"
            if method in wording.DEPLETION_METHODS:
                basis = f"Limits (95%): {_limits(outcome)}. {basis}"
            rows.append((TITLES[method], whales(outcome.bounds), years(outcome.years), basis))
        elif outcome.failures:
            rows.append((TITLES[method], "no answer", years(outcome.years), outcome.failures[0]))
    if quoted := sizes.stock.quoted:
        rows.append((TITLES[QUOTED], whales(sizes.answers[QUOTED]), "", quoted.source))
    frame = pd.DataFrame(rows, columns=["Method", "Whales", "Years", "Basis"])
    return frame if frame["Years"].any() else frame.drop(columns="Years")


def _notes(sizes: Sizes) -> list[str]:
    notes = []
    if sizes.outcomes["mitchell"].cases and not sizes.stock.peak_decade.residual:
        notes.append(
            "Mitchell's method here takes the residual at the end of the hunt as the whales left "
            "after the peak decade. If more were left then, give peak_decade.residual."
        )
    lacking: dict[str, list[str]] = {}
    for method, outcome in sizes.outcomes.items():
        if outcome.needs:
            lacking.setdefault(outcome.needs, []).append(TITLES[method])
    if lacking and sizes.stock.catches is not None:
        wants = (f"{' and '.join(titles)} ({needs})" for needs, titles in lacking.items())
        notes.append(f"Not run, for want of inputs: {'; '.join(wants)}.")
    return notes
