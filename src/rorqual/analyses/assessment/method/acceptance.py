"""The rows of the acceptance table. A check that fails carries the warnings that say why."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, Self

from rorqual.analyses.assessment.method.advice import misfit_doubt, p_in_words, uncounted
from rorqual.analyses.assessment.method.misfit import LIMITS, POOR_FIT, Fitted
from rorqual.analyses.assessment.method.residuals import FEWEST_FOR_RUNS

Outcome = Literal["passed", "failed", "not testable"]

# Each check of the residuals: its tests, what they look for, and how many estimates they need.
_OF_RESIDUALS = {
    "Drift": (("drift",), "drift in time", "3 years"),
    "Steps and turns": (("step", "bend"), "step or turn", "4 years"),
    "Runs": (("runs",), "long runs of one sign", f"{FEWEST_FOR_RUNS} estimates"),
}


class Check(NamedTuple):
    """`figure` names the figure of the result that shows what was checked, if one does."""

    name: str
    outcome: Outcome
    finding: str
    figure: str = ""
    warnings: Sequence[str] = ()

    @classmethod
    def of(
        cls, name: str, warnings: Iterable[str], passed: str, failed: str = "", figure: str = ""
    ) -> Self:
        """It fails if there are warnings."""
        if found := list(warnings):
            return cls(name, "failed", failed or passed, figure, found)
        return cls(name, "passed", passed, figure)


def data_checks(fitted: Fitted, *, with_process_error: bool = True) -> list[Check]:
    """Those that any fitted model can be put to."""
    doubts = [
        misfit_doubt(fitted, misfit, with_process_error=with_process_error)
        for misfit in fitted.misfits
    ]
    return [
        _fit(fitted)._replace(warnings=doubts),
        *(_residuals(fitted, name) for name in _OF_RESIDUALS),
        Check.of(
            "Number of whales",
            uncounted(fitted),
            "The data give an absolute number.",
            "No datum gives an absolute number.",
            "trajectory",
        ),
    ]


def _fit(fitted: Fitted) -> Check:
    name, p_values = "Fit to the data", dict(fitted.p_values)
    if not p_values:
        return Check(name, "not testable", "No datum has a test of fit.")
    offsets = [one for one in fitted.series if fitted.fails(one, "offset")]
    poor = {datum: p_value for datum, p_value in p_values.items() if p_value < POOR_FIT}
    poor = {one.name: one.residuals.patterns["offset"].p_value for one in offsets} | poor
    if poor:
        told = "; ".join(f"{datum} ({p_in_words(p_value)})" for datum, p_value in poor.items())
        return Check(name, "failed", f"Too far from the model: {told}.", "fit")
    worst = min(p_values, key=p_values.__getitem__)
    which = f"at worst {p_in_words(p_values[worst])}, for {worst}"
    told = which if len(p_values) > 1 else p_in_words(p_values[worst])
    return Check(name, "passed", f"As close as their errors lead one to expect ({told}).", "fit")


def _residuals(fitted: Fitted, name: str) -> Check:
    tests, sought, needed = _OF_RESIDUALS[name]
    tried = [
        (p_value, one.name, fitted.fails(one, test))
        for one in fitted.series
        for test in tests
        if (p_value := one.p_value(test)) is not None
    ]
    if not tried:
        return Check(name, "not testable", f"Too few: it needs {needed} in one series.")
    failed = {datum: p_value for p_value, datum, fails in sorted(tried, reverse=True) if fails}
    if failed:
        told = "; ".join(f"{datum} ({p_in_words(p_value)})" for datum, p_value in failed.items())
        return Check(name, "failed", f"Found in {told}.", "residuals")
    lowest = min(tried)[0]
    if tests[0] == "runs" and lowest < LIMITS["runs"] / fitted.tried("runs"):
        finding = f"Few runs ({p_in_words(lowest)}), but of residuals within their stated errors."
    else:
        finding = f"No {sought} ({'at worst ' * (len(tried) > 1)}{p_in_words(lowest)})."
    return Check(name, "passed", finding, "residuals")
