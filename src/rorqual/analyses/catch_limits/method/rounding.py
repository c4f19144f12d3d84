"""From a limit to the whales that may be taken."""

import numpy as np

from rorqual.kernels.arrays import Floats, Integers


def whole_whales(catch: Floats) -> Integers:
    """Round down, which breaks no cap; a catch a rounding error short of whole counts as whole."""
    return np.floor(catch + 1e-9).astype(np.int64)
