"""What a trial is made of."""

from dataclasses import dataclass, field

from rorqual.analyses.allocation.method.laws import Law
from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.analyses.trials.method.operating_model import Changes, Removals
from rorqual.analyses.trials.method.rules import Rule
from rorqual.analyses.trials.method.schedule import Schedule
from rorqual.analyses.trials.method.survey_models import SurveyPlan


@dataclass(frozen=True, eq=False)
class Species:
    """An operating model. Its name picks its random numbers, and is empty for a lone stock."""

    name: str
    stocks: Timeline
    surveys: SurveyPlan
    removals: Removals = field(default_factory=Removals)
    changes: Changes = field(default_factory=Changes)

    @property
    def has_lasting_yield(self) -> bool:
        """Whether the years ahead are alike, so that some catch could go on for ever."""
        return self.changes.are_none and not self.stocks.capacity_changes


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
