"""Who is hunted: a user's own pattern, or one of the eleven of Friday and Smith (2003)."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Pattern:
    """Relative vulnerability of each class, from 0 (protected) to 1.

    `linked` calves are landed with their mothers and never alone. `first_age` and `last_age` bound
    the ages hunted among males, females and cows.
    """

    name: str
    females: float = 0.0
    cows: float = 0.0
    calves: float = 0.0
    males: float = 0.0
    linked: bool = False
    first_age: int = 1
    last_age: int | None = None


# Table 1 of the paper.
PATTERNS = {
    1: Pattern("all but cows and calves", females=1, males=1),
    2: Pattern("all, cow and calf together", females=1, cows=1, calves=1, males=1, linked=True),
    3: Pattern("all, cow and calf independently", females=1, cows=1, calves=1, males=1),
    4: Pattern("all but calves", females=1, cows=1, males=1),
    5: Pattern("calves only", calves=1),
    6: Pattern("cows with their calves", cows=1, calves=1, linked=True),
    7: Pattern("cows only", cows=1),
    8: Pattern("females without calves", females=1),
    9: Pattern("females, cow and calf together", females=1, cows=1, calves=1, linked=True),
    10: Pattern("females, cow and calf independently", females=1, cows=1, calves=1),
    11: Pattern("females but not calves", females=1, cows=1),
}
