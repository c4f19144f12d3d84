"""What each method is called and what it assumes."""

from rorqual.analyses.prewhaling.method.bounds import QUOTED, Bounds

TITLES = {
    "back_calculation": "Back-calculation",
    "mitchell": "Mitchell's peak decade",
    "rice": "Rice's equilibrium",
    "leslie": "Leslie",
    "delury": "DeLury",
    "allen": "Allen's least squares",
    "lagged_logistic": "Lagged logistic",
    QUOTED: "Quoted",
}
DEPLETION_METHODS = ("leslie", "delury", "allen")

_CLOSED = (
    "A closed stock with no net recruitment, and a catch per effort in proportion to its size."
)
ASSUMPTIONS = {
    "back_calculation": "Each year the kill is taken, then the rest grow at a constant net rate, "
    "ending at the residual. With recruitment above zero this is not a carrying capacity.",
    "mitchell": "No net recruitment in the ten years of greatest catch, and no depletion before "
    "them. The residual after that decade is a judgement.",
    "rice": "The mean kill just balanced net recruitment, so the stock never fell. A hunt that "
    "depleted its stock breaks this assumption.",
    "leslie": f"{_CLOSED} Recruitment, or hunters who grow more skilled, make it too high.",
    "delury": f"{_CLOSED} Depletion is measured by effort. Recruitment makes it too high.",
    "allen": "A constant, known net recruitment rate, and a catch per effort in proportion to the "
    "stock.",
    "lagged_logistic": "The stock began at its carrying capacity, and recruitment responds to its "
    "size some years earlier. The form of the equation is assumed.",
    QUOTED: "Taken from the source named, and not computed here.",
}

METHODS = (
    "Stock size before whaling was estimated by the simple methods reviewed by Woodby & Botkin "
    "(1993). The kill K is the landed catch divided by 1 − L, where L is the share of all whales "
    "killed that were lost. The back-calculation solves P(t+1) = (1 + R)(P(t) − K(t)) for the "
    "first size, given the net recruitment R and the size after the last year. Each method was "
    "run for every combination of the assumed values, and its least and greatest results are "
    "reported: they are bounds under those assumptions, not confidence limits. That review "
    "describes the catch-effort methods and the lagged logistic only in words, so standard forms "
    "were assumed. Confidence limits for the catch-effort methods are Fieller's (Leslie, Allen) or "
    "by the delta method (DeLury), and assume independent errors of constant variance."
)
REFERENCES = [
    "Woodby, D. A. and Botkin, D. B. 1993. Stock sizes prior to commercial whaling. Chapter 10 in "
    "The Bowhead Whale. Society for Marine Mammalogy, Special Publication 2."
]


def whales(bounds: Bounds) -> str:
    """A range in words: "10,333 to 23,052", "at least 452"."""
    low, high = (None if bound is None else f"{bound:,.0f}" for bound in bounds)
    if low and high:
        return low if low == high else f"{low} to {high}"
    return f"at least {low}" if low else f"at most {high}" if high else "not known"


def years(span: tuple[int, int] | None) -> str:
    return f"{span[0]}–{span[1]}" if span else ""


def assumed(inputs: dict[str, float]) -> str:
    """The values behind one case, leaving out a loss rate of zero."""
    parts = [
        f"{name.replace('_', ' ')} {value:,g}"
        for name, value in inputs.items()
        if name != "high_series" and (value or name != "loss_rate")
    ]
    if "high_series" in inputs:
        parts.append("high catches" if inputs["high_series"] else "low catches")
    return ", ".join(parts)
