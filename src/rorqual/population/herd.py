"""Stocks that are stepped a year at a time, for futures whose catches depend on the past."""

from typing import Self

import numpy as np

from rorqual.kernels.arrays import Floats, PerDraw, pack, spread
from rorqual.population.age_structured import AgeStructured
from rorqual.population.components import OUTPUTS, Harvest, Output
from rorqual.population.general_kernel import ROWS_PER_AGE
from rorqual.population.projection import Dynamics, Forcing, Record

_NOW = Record((output, 0) for output in OUTPUTS)
_NEXT = Record((output, 1) for output in OUTPUTS)
_ONE_CATCH_EACH = np.eye(4).reshape(4, 1, 2, 2)
_NO_CATCH = np.zeros((0, 1, 2, 2))


class Herd:
    """The animals of every draw at the start of one year, before its catch.

    Assign `dynamics` to change productivity in mid-run; the life history must stay the same.
    """

    def __init__(
        self, dynamics: Dynamics, K: PerDraw, state: Floats, capacity: PerDraw = 1.0
    ) -> None:
        """Take over a state that `Dynamics.project` filled. `capacity` is today's K over `K`."""
        self.dynamics, self.K, self.state = dynamics, spread(K, len(dynamics)), state
        self.capacity = spread(capacity, len(dynamics))
        self._measure()

    @classmethod
    def stable(
        cls, dynamics: Dynamics, K: PerDraw, start: PerDraw = 1.0, harvest: Harvest = "0+"
    ) -> Self:
        """A stable age structure; `Dynamics.density_at` gives `start` for a wanted depletion."""
        state = dynamics.new_state()
        dynamics.project(
            K, Forcing(_NO_CATCH), _NOW, start=start, start_harvest=harvest, state=state
        )
        return cls(dynamics, K, state)

    def copy(self) -> Self:
        return type(self)(self.dynamics, self.K, self.state.copy(), self.capacity)

    def size(self, output: Output = "1+") -> Floats:
        return self._sizes.at(output, self._sizes.record.years - 1)

    def pristine(self, output: Output = "1+") -> Floats:
        """The size of "1+", "recruited", "mature" or "mature_females" at the first year's K."""
        return self.K * self._sizes.share_of_K(output)

    def step(
        self,
        catch: PerDraw = 0.0,
        *,
        mature_catch: PerDraw = 0.0,
        bycatch: PerDraw = 0.0,
        female_share: PerDraw | None = None,
        capacity: PerDraw | None = None,
    ) -> None:
        """Take the catch from the recruited, and move to the start of the next year.

        Without `female_share`, both sexes lose the same fraction of their recruits. A catch above
        the recruited falls on the unrecruited (eq. 7), so cap it first if it should not.
        `bycatch` falls evenly on the animals aged 1+ that the catches leave. `capacity` is next
        year's K over the first year's; by default it stays as it is.
        """
        spared = None
        if not isinstance(self.dynamics, AgeStructured):
            catch = catch + bycatch
        elif np.any(bycatch):
            left = self.size() - catch - mature_catch
            spared = 1 - np.divide(bycatch, left, out=np.ones_like(left), where=left > bycatch)
        if female_share is None:
            with np.errstate(divide="ignore", invalid="ignore"):
                natural = self.size("recruited_females") / self.size("recruited")
            female_share = np.nan_to_num(natural, nan=0.5)
        shares = (female_share, 1 - female_share)
        taken = [source * share for source in (catch, mature_catch) for share in shares]
        following = self.capacity if capacity is None else spread(capacity, self.K.size)
        forcing = Forcing(
            _ONE_CATCH_EACH,
            pack(*taken, draws=self.K.size),
            np.eye(2),
            pack(self.capacity, following),
        )
        self._sizes = self.dynamics.project(self.K, forcing, _NEXT, state=self.state)
        self.capacity = following
        if spared is not None:
            self.state[2 * ROWS_PER_AGE :] *= spared  # the yearlings were calves, and so escaped
            self._measure()

    def die_off(self, surviving: PerDraw) -> None:
        """Leave this fraction of every age alive; the year's calves are those of the survivors."""
        self.state *= surviving
        self._measure()

    def _measure(self) -> None:
        forcing = Forcing(_NO_CATCH, None, np.ones((1, 1)), pack(self.capacity))
        self._sizes = self.dynamics.project(self.K, forcing, _NOW, state=self.state)
