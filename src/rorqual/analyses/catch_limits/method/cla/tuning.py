"""The constants of the Catch Limit Algorithm, and its named tunings."""

import math
from dataclasses import dataclass, fields

from rorqual.errors import InputError

GROWTH_PER_PRODUCTIVITY = 1.4184  # the internal model's growth rate is this times mu

# Named after the median final depletion in trial F2-T1-D1. The probabilities of 0.72 and 0.60 are
# those of the Commission's parameter files; that of 0.66 was found by simulation.
TUNED_PROBABILITIES = {"0.72": 0.4020, "0.66": 0.46, "0.60": 0.5222}

# Past 0.35 the internal model overshoots K, and a depletion no longer fixes one trajectory.
_MAX_PRODUCTIVITY = 0.3


@dataclass(frozen=True)
class Tuning:
    """Every setting of the algorithm. The defaults are the Commission's 0.72 tuning of 2001."""

    probability: float = TUNED_PROBABILITIES["0.72"]  # the quantile of the control law to take
    min_productivity: float = 0.0
    max_productivity: float = 0.05
    min_depletion: float = 0.0
    max_depletion: float = 1.0
    min_bias: float = 0.0
    max_bias: float = 1.6667
    scale: float = 4.0  # the deviance is divided by its square
    protection_level: float = 0.54
    slope: float = 3.0
    grace_years: float = 8.0  # since the last survey, before phase-out begins
    phase_out_rate: float = 0.2  # the share of the limit lost each year after that
    cycle_years: int = 5  # for which a limit stands

    def __post_init__(self) -> None:
        """Raise InputError("KEY: ..."), for the caller to prefix with the file's name."""
        for field in fields(self):
            value = getattr(self, field.name)
            self._require(field.name, math.isfinite(value) and value >= 0, "zero or more")
        self._require("probability", 0 < self.probability < 1, "between 0 and 1, such as 0.402")
        self._require(
            "max_productivity",
            self.max_productivity <= _MAX_PRODUCTIVITY,
            f"a fraction of at most {_MAX_PRODUCTIVITY}, such as 0.05 for 5%",
        )
        self._require("max_depletion", self.max_depletion <= 1, "a fraction of at most 1")
        self._require("max_bias", 0.01 <= self.max_bias <= 100, "from 0.01 to 100")
        for prior in ("productivity", "depletion", "bias"):
            low = getattr(self, f"min_{prior}")
            wide_enough = getattr(self, f"max_{prior}") >= low + 1e-6
            self._require(f"max_{prior}", wide_enough, f"above the lower bound, {low:g}")
        self._require("scale", 0.1 <= self.scale <= 100, "from 0.1 to 100, such as 4")
        self._require("protection_level", self.protection_level < 1, "a fraction below 1")
        self._require(
            "max_depletion",
            self.max_depletion >= self.protection_level + 1e-6,
            f"above the protection level, {self.protection_level:g}, as no catch is allowed below",
        )
        self._require("slope", 0 < self.slope <= 100, "above 0 and at most 100, such as 3")
        self._require("phase_out_rate", self.phase_out_rate <= 1, "a fraction of at most 1")
        self._require("cycle_years", self.cycle_years in range(1, 101), "whole, from 1 to 100")
        object.__setattr__(self, "cycle_years", int(self.cycle_years))  # files give 5.0

    def _require(self, key: str, holds: bool, wanted: str) -> None:
        if not holds:
            raise InputError(
                f"{getattr(self, key):g} is out of range. Give a value that is {wanted}.", key=key
            )

    @property
    def data_weight(self) -> float:
        """The power to which the likelihood is raised."""
        return 1 / self.scale**2
