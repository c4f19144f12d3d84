"""What a trial is made of."""

from dataclasses import dataclass, field

from rorqual.analyses.allocation.method.laws import Law
from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.analyses.trials.method.ocean import Ocean
from rorqual.analyses.trials.method.operating_model import Changes, Removals
from rorqual.analyses.trials.method.rules import Rule
from rorqual.analyses.trials.method.schedule import Schedule
from rorqual.analyses.trials.method.survey_models import SurveyPlan


@dataclass(frozen=True, eq=False)
class Species:
    """An operating model. Its name picks its random numbers, and is empty if it is the only one.

    `stocks` has the draws of each stock of the `ocean` in turn.
    """

    name: str
    stocks: Timeline
    ocean: Ocean
    surveys: SurveyPlan
    removals: Removals = field(default_factory=Removals)
    changes: Changes = field(default_factory=Changes)

    def survey_years(self, sub_area: str) -> list[int]:
        """The years of a sub-area's simulated surveys, which follow all its real ones."""
        real = self.ocean.past_surveys.get(sub_area)
        planned = self.surveys.years if sub_area in self.surveys.errors else ()
        return [year for year in planned if real is None or year > real.years[-1]]

    @property
    def has_lasting_yield(self) -> bool:
        """Whether it is one stock whose years are alike, so that some catch could last for ever."""
        is_steady = self.changes.are_none and not self.stocks.capacity_changes
        return is_steady and self.ocean.is_one_pool


@dataclass(frozen=True)
class Need:
    """Tonnes of meat a year, the tonnes that a whale of each species gives, and their ranking."""

    tonnes: Schedule
    meat_per_whale: tuple[float, ...]
    ranking: tuple[int, ...] | None = None


@dataclass(frozen=True, eq=False)
class Strategy:
    """A rule for each species. With a law, their limits are caps under which a need is shared."""

    name: str
    rules: tuple[Rule, ...]
    law: Law | None = None


@dataclass(frozen=True, eq=False)
class Trial:
    """Every strategy manages the same replicates from year 0 to `years` - 1."""

    species: tuple[Species, ...]
    strategies: tuple[Strategy, ...]
    years: int = 100
    replicates: int = 400
    seed: int = 1
    need: Need | None = None
    envelope: Schedule | None = None  # one species' need in whales a year, which caps every rule
