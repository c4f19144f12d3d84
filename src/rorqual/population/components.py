"""The parts of a stock that can be counted, harvested or made to set density dependence."""

from typing import Literal, TypeAlias, get_args

Component: TypeAlias = Literal["1+", "recruited", "mature"]
ActsOn: TypeAlias = Literal["births", "mortality"]  # what density dependence changes
Harvest: TypeAlias = Literal["1+", "recruited", "mature", "0+"]
Output: TypeAlias = Literal[
    "1+",
    "recruited",
    "mature",
    "0+",
    "mature_females",
    "recruited_females",
    "recruited_males",
    "calves",
    "replacement_yield",
    "at_age",
]

OUTPUTS: tuple[Output, ...] = get_args(Output)
CODES: dict[str, int] = {name: code for code, name in enumerate(OUTPUTS)}
(
    ONE_PLUS,
    RECRUITED,
    MATURE,
    ZERO_PLUS,
    MATURE_FEMALES,
    RECRUITED_FEMALES,
    RECRUITED_MALES,
    CALVES,
    REPLACEMENT_YIELD,
    AT_AGE,
) = range(len(OUTPUTS))
OUTPUT_COUNT = len(OUTPUTS)

FEMALE, MALE = 0, 1
