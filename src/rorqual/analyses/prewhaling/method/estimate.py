"""What every method gives: a size before whaling, or the reason why there is none."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# Far above any cetacean stock: a larger answer only shows that the inputs do not fix one.
LARGEST_STOCK = 1e9


class NoEstimate(Exception):
    """The data give no answer by this method. The message says why."""


@dataclass(frozen=True)
class Estimate:
    """A size before whaling.

    `path` is the size at the start of each year, where the method models it. `interval` holds 95%
    confidence limits, None standing for a limit that the data do not set. `fitted` holds
    the catch rates that a catch-effort method expects.
    """

    initial_size: float
    path: Floats | None = None
    interval: tuple[float | None, float | None] = (None, None)
    fitted: Floats | None = None
    cautions: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.initial_size <= LARGEST_STOCK:
            raise NoEstimate(
                f"the inputs imply more than {LARGEST_STOCK:,.0f} whales. Check the rates and units"
            )
