"""The report: the bounds first, then every method for each stock."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from rorqual.analyses.prewhaling.method.bounds import QUOTED, Bounds, Sizes, totals_by_method
from rorqual.analyses.prewhaling.method.methods import Outcome
from rorqual.analyses.prewhaling.report import figures, wording
from rorqual.analyses.prewhaling.report.wording import TITLES, assumed, whales, years
from rorqual.results.blocks import Figure, Report, Section, Table


def build_report(
    stocks: Sequence[Sizes], total: Bounds, cases: pd.DataFrame, notes: Sequence[str]
) -> Report:
    overview = _overview(stocks, total)
    used = [method for method in TITLES if any(method in sizes.answers for sizes in stocks)]
    assumptions = [f"{TITLES[method]}. {wording.ASSUMPTIONS[method]}" for method in used]
    sections = [_stock_section(sizes) for sizes in stocks]
    if len(stocks) > 1:
        ranges = {sizes.stock.name: sizes.bounds for sizes in stocks if sizes.bounds_from}
        caption = "The bounds of each stock. An arrowhead marks a bound with no other end."
        figure = Figure(partial(figures.draw_ranges, ranges, None), caption, _height(ranges))
        sections.insert(0, Section("All stocks", [figure, overview]))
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


def _height(ranges: dict[str, Bounds]) -> float:
    return 0.8 + 0.3 * len(ranges)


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
    if method in figures.DEPLETION_METHODS:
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


def _stock_section(sizes: Sizes) -> Section:
    stock, outcomes = sizes.stock, sizes.outcomes
    blocks: list[str | Figure | Table] = []
    if len(sizes.answers) > 2:
        ranges = {TITLES[method]: bounds for method, bounds in sizes.answers.items()}
        draw = partial(figures.draw_ranges, ranges, TITLES.get(str(sizes.bounds_from)))
        caption = "The methods side by side. Blue sets this stock's bounds."
        blocks.append(Figure(draw, caption, _height(ranges)))
    blocks += [Table(_side_by_side(sizes), "Each method, and the values behind it"), *_notes(sizes)]
    if outcomes["back_calculation"].cases or outcomes["lagged_logistic"].cases:
        caption = "The stock from the least and the greatest start. Shading covers every case."
        blocks.append(Figure(partial(figures.draw_paths, sizes), caption))
    if stock.catches is not None:
        caption = "The catches as given, before any loss rate is applied."
        blocks.append(Figure(partial(figures.draw_catches, stock.catches), caption))
    if stock.catch_effort is not None:
        draw_rates = partial(figures.draw_catch_rates, stock.catch_effort, outcomes)
        blocks.append(Figure(draw_rates, "Catch rates, and each method's fit for its least size."))
    return Section(stock.name, blocks)


def _side_by_side(sizes: Sizes) -> pd.DataFrame:
    rows = []
    for method, outcome in sizes.outcomes.items():
        if outcome.cases:
            least, greatest = outcome.cases[0], outcome.cases[-1]
            basis = assumed(least.inputs)
            if least.inputs != greatest.inputs:
                basis = f"Least: {basis}. Greatest: {assumed(greatest.inputs)}"
            if method in figures.DEPLETION_METHODS:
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
