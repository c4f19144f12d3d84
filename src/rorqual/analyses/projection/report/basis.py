"""What a projection rests on, for its report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from rorqual.analyses.assessment.method.model import StockModel


@dataclass(frozen=True, eq=False)
class Basis:
    """`assessment` is the name of one, or None for a life history of which `feasible` was kept."""

    model: StockModel
    assessment: str | None
    effective_draws: float
    feasible: float = 1.0
    notes: Sequence[str] = ()
    references: Sequence[str] = ()
    warnings: Sequence[str] = ()
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
