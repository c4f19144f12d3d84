"""The loop of a trial: survey, set a limit, catch, and grow, year after year."""

import numpy as np

from rorqual.analyses.allocation.method.laws import RECOVERY_LAWS, share_need
from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.analyses.trials.method.chance import Chance
from rorqual.analyses.trials.method.design import Species, Strategy, Trial
from rorqual.analyses.trials.method.operating_model import Environment
from rorqual.analyses.trials.method.rules import Evidence, Rule
from rorqual.analyses.trials.method.scores import Paths, need_scores, stock_scores
from rorqual.analyses.trials.method.stocks import counted_component, drawn
from rorqual.kernels.arrays import Floats
from rorqual.population.herd import Herd, Takings


class _Setting:
    """What all strategies share for one species: its draws, its luck and its uncaught twins."""

    def __init__(self, species: Species, trial: Trial, replicates: range) -> None:
        self.species, self.years = species, trial.years
        self.first_year = min(-len(species.stocks.past_catches), *species.surveys.years[:1], -1)
        self.chance = Chance(trial.seed, species.name, replicates, self.first_year, trial.years)
        self.stocks = stocks = drawn(species.stocks, self.chance)
        self.environment = Environment(stocks, species.changes, self.chance, trial.years)
        self.counted, level = counted_component(stocks.dynamics), stocks.msyl_component
        self.protected, _ = self._left_alone(self.environment)
        start = stocks.at_start
        self.pristine = start.pristine(self.counted) * start.capacity

        # Depletion is over each year's K, which the trial's own changes move as they would a
        # stock never hunted.
        later = np.broadcast_to(stocks.capacity(range(trial.years)), (trial.years, len(stocks)))
        capacity = np.vstack([start.capacity, later])
        self.unhunted = start.pristine(self.counted) * capacity
        self.msyl = stocks.dynamics.msyl * start.pristine(level) * capacity[-1]
        if not species.changes.are_none:
            at_K = Timeline.without_past(Herd.stable(stocks.dynamics, stocks.K))
            sizes, twin = self._left_alone(
                Environment(at_K, species.changes, self.chance, trial.years)
            )
            # A twin that is lost, or has overshot, measures nothing: K itself stands in for it.
            is_sound = (sizes > 0) & np.isinf(twin.first_year("overshot"))
            multiples = np.array([[species.changes.K.at(year)] for year in range(len(sizes))])
            self.unhunted *= np.where(is_sound, sizes / self.pristine, multiples)
            self.msyl *= np.where(
                is_sound[-1], twin.size(level) / twin.pristine(level), multiples[-1]
            )

    def _left_alone(self, environment: Environment) -> tuple[Floats, Herd]:
        herd = environment.new_herd()
        sizes = [herd.size(self.counted)]
        for year in range(self.years):
            environment.step(herd, Takings(), year)
            sizes.append(herd.size(self.counted))
        return np.array(sizes), herd


class _Fishery:
    """One species under one rule."""

    def __init__(self, setting: _Setting, rule: Rule) -> None:
        self._setting, self._plan = setting, setting.species.surveys
        self._herd = setting.environment.new_herd()
        self._manager = rule.start(setting.chance.replicates)
        count, past = len(setting.chance.replicates), setting.stocks.past_catches
        self._now = -setting.first_year  # the column of this year's catch
        self._reported = np.zeros((count, self._now + setting.years))
        self._reported[:, self._now - past.size : self._now] = past
        self._reported /= setting.species.removals.past_multiplier
        self._survey_years = np.array(self._plan.years, dtype=np.int64)
        self._surveys = np.empty((4, count, self._survey_years.size))
        self._made = self._known = 0
        self._sizes, self._deaths = [self._herd.size(setting.counted)], list[Floats]()

    def limit(self, year: int) -> Floats:
        setting, plan = self._setting, self._plan
        while self._made < len(plan.years) and (surveyed := plan.years[self._made]) <= year:
            size = setting.stocks.size_in(surveyed) if surveyed < 0 else self._herd.size("1+")
            survey = plan.observe(size, setting.stocks.K, setting.chance, surveyed)
            self._surveys[:, :, self._made] = (*survey, size)
            self._made += 1
        self._known = int(np.searchsorted(self._survey_years, year - plan.delay, side="right"))
        return self._manager(
            Evidence(
                year,
                self._reported[:, : self._now],
                self._survey_years[: self._known],
                *self._surveys[:3, :, : self._known],
            )
        )

    def replacement_yield(self) -> Floats:
        """The true yield, in error by the same factor as the latest survey; zero before any."""
        if not self._known:
            return np.zeros(len(self._reported))
        estimate, _, _, size = self._surveys[:, :, self._known - 1]
        return self._herd.size("replacement_yield") * estimate / np.where(size > 0, size, np.inf)

    def take(self, limit: Floats, year: int) -> Floats:
        """Move on a year, and give the catch reported."""
        setting, removals = self._setting, self._setting.species.removals
        takings = Takings(removals.deaths(limit, setting.chance, year), removals.hunt)
        deaths = setting.environment.step(self._herd, takings, year)
        self._reported[:, self._now] = reported = deaths / removals.multiplier.at(year)
        self._now += 1
        self._sizes.append(self._herd.size(setting.counted))
        self._deaths.append(deaths)
        return np.asarray(reported)

    def paths(self) -> Paths:
        setting, dynamics = self._setting, self._setting.stocks.dynamics
        return Paths(
            np.array(self._sizes) / setting.unhunted,
            np.array(self._deaths),
            setting.protected / setting.unhunted,
            setting.pristine,
            self._herd.size(setting.stocks.msyl_component) >= setting.msyl,
            dynamics if setting.species.has_lasting_yield else None,
            np.isfinite(self._herd.first_year("overshot")),
            np.isfinite(self._herd.first_year("lost_to_overshoot")),
        )


def run_replicates(trial: Trial, replicates: range, traced: int) -> dict[str, Floats]:
    """Scores, and the paths of replicates below `traced`, with replicates along the last axis.

    Keys are "STRATEGY/SPECIES/NAME", the first two by position; the need counts as species "need".
    """
    settings = [_Setting(species, trial, replicates) for species in trial.species]
    kept = slice(max(traced - replicates.start, 0))
    found: dict[str, Floats] = {}
    for number, strategy in enumerate(trial.strategies):
        for owner, values in _manage(trial, strategy, settings).items():
            for name, array in values.items():
                is_path = array.ndim > 1
                found[f"{number}/{owner}/{name}"] = array[:, kept].copy() if is_path else array
    return found


def _manage(
    trial: Trial, strategy: Strategy, settings: list[_Setting]
) -> dict[str, dict[str, Floats]]:
    fisheries = [_Fishery(*pair) for pair in zip(settings, strategy.rules, strict=True)]
    need, landed = trial.need, []
    for year in range(trial.years):
        limits = np.stack([fishery.limit(year) for fishery in fisheries], axis=-1)
        if need is not None and strategy.law is not None:
            yields = None
            if strategy.law in RECOVERY_LAWS:
                yields = np.stack([fishery.replacement_yield() for fishery in fisheries], axis=-1)
            limits = share_need(
                strategy.law,
                need.tonnes.at(year),
                need.meat_per_whale,
                limits,
                replacement_yield=yields,
                ranking=need.ranking,
            ).catch
        taken = [
            fishery.take(limit, year) for fishery, limit in zip(fisheries, limits.T, strict=True)
        ]
        if need is not None:
            landed.append(sum(t * meat for t, meat in zip(taken, need.meat_per_whale, strict=True)))
    scores = {str(n): stock_scores(fishery.paths()) for n, fishery in enumerate(fisheries)}
    if need is not None:
        wanted = np.array([need.tonnes.at(year) for year in range(trial.years)])
        scores["need"] = need_scores(np.array(landed), wanted)
    return scores
