"""Natural survival by age and sex, from a table."""

from typing import Literal

import numpy as np
import pandas as pd

from rorqual.kernels.arrays import Floats
from rorqual.tables.reader import read_table
from rorqual.tables.reading import Reading
from rorqual.tables.source import TableSource

_OTHER_NAMES = {"survival": ("s", "survival rate"), "mortality": ("m", "natural mortality")}


def read_survival_by_age(
    source: TableSource, kind: Literal["survival", "mortality"], max_age: int, plus_group: bool
) -> tuple[Floats, Reading]:
    """Annual survival, of shape (2, max_age + 1) with females first.

    Mortality is an instantaneous rate. Each row holds until the next age listed.
    """
    table = read_table(source, kind)
    ages = table.integers("age", "ages")
    table.refuse_repeats("age")
    by_sex = table.has("female", "females") or table.has("male", "males")
    roles = [("female", "females"), ("male", "males")] if by_sex else [(kind, *_OTHER_NAMES[kind])]
    if kind == "survival":
        rates = {role[0]: table.numbers(*role, above=0, maximum=1) for role in roles}
    else:
        rates = {role[0]: table.numbers(*role, minimum=0, maximum=10) for role in roles}
    if ages.min() != 0:
        raise table.error(
            "the youngest age must be 0. Add a row for calves.", row=int(ages.argmin())
        )
    if ages.max() > max_age:
        raise table.error(
            f"this age is above max_age ({max_age}). Delete the row, or raise max_age.",
            row=int(ages.argmax()),
        )
    order = np.argsort(ages)
    rows = order[np.searchsorted(ages[order], np.arange(max_age + 1), side="right") - 1]
    given = np.broadcast_to([column[rows] for column in rates.values()], (2, max_age + 1))
    survival = np.array(given) if kind == "survival" else np.exp(-given)
    if plus_group and (survival[:, -1] == 1).any():
        raise table.error(
            "the oldest whales would never die. Give them some mortality, or set "
            "plus_group = false.",
            row=int(ages.argmax()),
        )
    clean = pd.DataFrame({"age": ages, **rates}).sort_values("age", ignore_index=True)
    return survival, table.reading(clean)
