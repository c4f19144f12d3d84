"""Why a draw describes no possible stock."""

from enum import IntEnum


class Fault(IntEnum):
    NONE = 0
    OUT_OF_RANGE = 1
    NO_SHAPE = 2
    JUVENILE_SURVIVAL = 3
    NO_GROWTH = 4
    NO_MSYR = 5
    ABOVE_K = 6
    NO_START = 7
    NO_ROOT = 8
    DIED_OUT = 9
    TOO_PRODUCTIVE = 10
    OVERSHOT = 11


EXPLANATIONS = {
    Fault.OUT_OF_RANGE: "a parameter lay outside its possible range",
    Fault.NO_SHAPE: "no positive z gave that MSYL at that MSYR",
    Fault.JUVENILE_SURVIVAL: "juvenile survival would have had to exceed adult survival",
    Fault.NO_GROWTH: "births could not outrun deaths even in a nearly empty stock",
    Fault.NO_MSYR: "no catch rate gave the greatest yield at that MSYL",
    Fault.ABOVE_K: "the abundance to be hit lay above K",
    Fault.NO_START: "no stable age structure had that starting share of K",
    Fault.NO_ROOT: "no starting size hit the abundance",
    Fault.DIED_OUT: "the stock died out under the catches",
    Fault.TOO_PRODUCTIVE: "a small stock would have needed negative natural mortality",
    Fault.OVERSHOT: "a logistic step from far above K fell below zero",
}

REMEDIES = {
    Fault.OUT_OF_RANGE: "Bound the priors with min and max; rates and shares are fractions.",
    Fault.NO_SHAPE: "Raise MSYL, which must be well above 0.37, or lower MSYR.",
    Fault.JUVENILE_SURVIVAL: "Lower MSYR or the age at maturity, or raise survival or f_max.",
    Fault.NO_GROWTH: "Raise survival, f_max or the growth rate, or lower the age at maturity.",
    Fault.NO_MSYR: "Move MSYL towards 0.6, or lower f_max or the growth rate.",
    Fault.ABOVE_K: "Raise K, or lower the abundance.",
    Fault.NO_START: "Choose an initial_depletion between 0 and 1.",
    Fault.NO_ROOT: "Check the units of the abundance and the catches, or raise K or the abundance.",
    Fault.DIED_OUT: "Raise K, and check the units of the catches.",
    Fault.TOO_PRODUCTIVE: "Lower MSYR, the growth rate or survival at K, or raise MSYL.",
    Fault.OVERSHOT: "Let K fall more slowly, lower MSYL, or use the age-structured model.",
}


def beyond_mortality(name: str, largest: float, roughly: bool = False) -> str:
    """Why "msyr" or "max_growth_rate" is `TOO_PRODUCTIVE`, given the bound on it."""
    rate = "MSYR" if name == "msyr" else "maximum growth rate"
    bound = f"about {largest:.2g}" if roughly else f"{largest:.5f}"
    return (
        f"where density acts on mortality, the largest {rate} that this life history allows is "
        f"{bound}: beyond it a small stock would need negative natural mortality."
    )
