"""Every method side by side for a stock, its bounds, and their sums over stocks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from rorqual.analyses.prewhaling.method.methods import PLANS, Outcome, run_method
from rorqual.analyses.prewhaling.method.stock import Stock

Bounds = tuple[float | None, float | None]

QUOTED = "quoted"
# Where a stock's bounds come from unless the user chooses: the first of these with an answer.
# Methods that allow for recruitment come first, and Rice's, which ignores depletion, last.
PREFERENCE = (
    "back_calculation",
    QUOTED,
    "lagged_logistic",
    "allen",
    "mitchell",
    "leslie",
    "delury",
    "rice",
)


@dataclass(frozen=True)
class Sizes:
    """The outcome of every method for one stock."""

    stock: Stock
    outcomes: dict[str, Outcome]

    @property
    def answers(self) -> dict[str, Bounds]:
        """The least and greatest size from each method that gave any."""
        found: dict[str, Bounds] = {
            method: outcome.bounds for method, outcome in self.outcomes.items() if outcome.cases
        }
        if quoted := self.stock.quoted:
            found[QUOTED] = (quoted.low, quoted.high)
        return found

    @property
    def bounds_from(self) -> str | None:
        choices = [self.stock.bounds_from] if self.stock.bounds_from else PREFERENCE
        return next((method for method in choices if method in self.answers), None)

    @property
    def bounds(self) -> Bounds:
        return self.answers[self.bounds_from] if self.bounds_from else (None, None)


def size_stock(stock: Stock) -> Sizes:
    return Sizes(stock, {method: run_method(method, stock) for method in PLANS})


def add_bounds(bounds: Iterable[Bounds]) -> Bounds:
    """A bound that any stock lacks is lacking in the sum too."""
    lows, highs = zip(*bounds, strict=True)
    return (None if None in lows else sum(lows), None if None in highs else sum(highs))


def totals_by_method(stocks: Sequence[Sizes]) -> dict[str, Bounds]:
    """Sums for the methods that gave an answer for every stock."""
    answers = [sizes.answers for sizes in stocks]
    shared = [method for method in answers[0] if all(method in each for each in answers)]
    return {method: add_bounds(each[method] for each in answers) for method in shared}
