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


EXPLANATIONS = {
    Fault.OUT_OF_RANGE: "a parameter lay outside its possible range",
    Fault.NO_SHAPE: "no positive z gave that MSYL at that MSYR",
    Fault.JUVENILE_SURVIVAL: "juvenile survival would have had to exceed adult survival",
    Fault.NO_GROWTH: "births could not outrun deaths even in a nearly empty stock",
    Fault.NO_MSYR: "no harvest rate gave the greatest yield at that MSYL",
    Fault.ABOVE_K: "the abundance to be hit lay above K",
    Fault.NO_START: "no stable age structure had that starting depletion",
    Fault.NO_ROOT: "no starting size hit the abundance",
    Fault.DIED_OUT: "the stock died out under the catches",
}
