"""One species under one rule: its surveys, its limits and its catches, as they come."""

import numpy as np

from rorqual.analyses.catch_limits.method.series import Series
from rorqual.analyses.trials.method import scores
from rorqual.analyses.trials.method.rules import Knowledge, Rule
from rorqual.analyses.trials.method.schedule import Schedule
from rorqual.analyses.trials.method.setting import Setting
from rorqual.kernels.arrays import Floats


class _SurveyRecord:
    """One sub-area's real surveys, and then its simulated ones."""

    def __init__(self, setting: Setting, name: str) -> None:
        species = setting.species
        real = species.ocean.past_surveys.get(name, Series.none())
        self._setting, self._name, self._made = setting, name, real.years.size
        self._years = np.r_[real.years, species.survey_years(name)].astype(np.int64)
        self._values = np.empty((3, len(setting.replicates), self._years.size))
        self._values[..., : self._made] = np.array(real[1:])[:, None]
        self._shares = species.ocean.mixing[:, species.ocean.sub_areas.index(name), None]
        self._pristine = (self._shares * setting.by_stock(setting.stocks.K)).sum(axis=0)
        self.latest_error = np.zeros(len(setting.replicates))  # the estimate over the truth

    def known(self, year: int, sizes: Floats) -> Series:
        """The surveys reported by this year. `sizes` are by year from 0, stock and replicate."""
        setting, plan = self._setting, self._setting.species.surveys
        while self._made < self._years.size and self._years[self._made] + plan.delay <= year:
            made = int(self._years[self._made])
            stocks = setting.by_stock(setting.stocks.size_in(made)) if made < 0 else sizes[made]
            size, chance = (self._shares * stocks).sum(axis=0), setting.chances[self._name]
            survey = plan.observe(self._name, size, self._pristine, chance, made)
            self._values[..., self._made] = survey
            self.latest_error = survey.estimate / np.where(size > 0, size, np.inf)
            self._made += 1
        return Series(self._years[: self._made], *self._values[..., : self._made])


class Fishery:
    """Limits and catches have the axes of years, sub-areas and replicates."""

    def __init__(self, setting: Setting, rule: Rule, need: Schedule | None = None) -> None:
        self._setting, self._cycle = setting, rule.cycle_years
        species, count = setting.species, len(setting.replicates)
        self._herd = setting.environment.new_herd()
        self._manager = rule.start(setting.replicates)
        self._need = None if need is None else need.over(range(setting.years))
        self._surveys = {name: _SurveyRecord(setting, name) for name in species.ocean.sub_areas}
        self._sizes = setting.sizes_from(self._herd)
        self._deaths, self._landed = np.empty((2, setting.years, len(self._surveys), count))
        self._past, past = -setting.first_year, species.ocean.past_deaths[:, None]
        self._reported = np.zeros((len(self._surveys), count, self._past + setting.years))
        self._reported[..., self._past - past.shape[-1] : self._past] = past
        self._reported /= species.removals.past_multiplier
        self._block = np.empty(0)

    def limits(self, year: int) -> Floats:
        """Those from this year to the end of its block."""
        if year % self._cycle == 0:
            years = min(self._cycle, self._setting.years - year)
            need = None if self._need is None else float(self._need[year : year + years].mean())
            catches = zip(self._surveys, self._reported[..., : self._past + year], strict=True)
            surveys = {
                name: each.known(year, self._sizes[-1]) for name, each in self._surveys.items()
            }
            self._block = self._manager(Knowledge(year, dict(catches), surveys, need))[:years]
            if need is not None:
                total = self._block.sum(axis=1, keepdims=True)
                self._block = np.where(
                    total > need, need * (self._block / np.maximum(total, need)), self._block
                )
        return self._block[year % self._cycle :]

    def replacement_yield(self, year: int) -> Floats:
        """A lone stock's true yield, in error as the latest survey was; zero before any."""
        (record,) = self._surveys.values()
        record.known(year, self._sizes[-1])
        return self._herd.size("replacement_yield") * record.latest_error

    def take(self, limits: Floats, year: int) -> Floats:
        """Move on by as many years as there are limits, and give the rule's catch as reported."""
        setting, removals = self._setting, self._setting.species.removals
        years, stop = range(year, year + len(limits)), year + len(limits)
        fixed = removals.outside_the_rule(list(self._surveys), years)
        wanted = removals.deaths(limits, list(setting.chances.values()), years) + fixed
        deaths, self._sizes[:, year + 1 : stop + 1] = setting.environment.advance(
            self._herd, wanted, year, setting.components
        )
        if removals.fixed:
            fixed = fixed * (deaths / np.where(wanted > 0, wanted, np.inf))
        landed = np.maximum(deaths - fixed, 0.0) / removals.multiplier.over(years)[:, None, None]
        self._deaths[year:stop], self._landed[year:stop] = deaths, landed
        self._reported[..., self._past + year : self._past + stop] = (landed + fixed).transpose(
            1, 2, 0
        )
        return np.asarray(landed)

    def scores(self, *, in_full: bool) -> dict[str, dict[str, Floats]]:
        """The whole species' are under "" and "further"; others, "stock N", "area N" and "need"."""
        setting, herd, ocean = self._setting, self._herd, self._setting.species.ocean
        level = setting.by_stock(herd.size(setting.stocks.msyl_component))
        msyl = setting.by_stock(setting.msyl)
        courses = self._sizes, setting.unhunted, setting.protected
        whole = scores.Course(*(sizes.sum(axis=2) for sizes in courses))
        found = {
            "": scores.species_scores(
                whole,
                self._deaths.sum(axis=1),
                setting.pristine[0, 0].sum(axis=0),
                level.sum(axis=0) >= msyl.sum(axis=0),
                setting.stocks.dynamics if setting.species.has_lasting_yield else None,
            )
        }
        for mark in ("overshot", "lost_to_overshoot"):
            marked = setting.by_stock(np.isfinite(herd.first_year(mark)))
            found[""][mark] = np.asarray(marked.any(axis=0), dtype=np.float64)
        if in_full:
            found["further"] = scores.further_scores(whole)
        if not ocean.is_lone:
            for n in range(len(ocean.stocks)):
                own = scores.Course(*(sizes[:, :, n] for sizes in courses))
                found[f"stock {n}"] = scores.stock_scores(own, level[n] >= msyl[n])
            for n, deaths in enumerate(self._deaths.transpose(1, 0, 2)):
                found[f"area {n}"] = {"mean_catch": deaths.mean(axis=0), "catch": deaths}
        if self._need is not None:
            found["need"] = scores.subsistence_scores(
                self._landed.sum(axis=1), self._need, self._cycle, self._block_before()
            )
        return found

    def _block_before(self) -> float:
        """The catch of the block before year 0, apart from sub-areas that have a fixed catch."""
        hunted = [name not in self._setting.species.removals.fixed for name in self._surveys]
        return float(self._reported[hunted, 0, max(self._past - self._cycle, 0) : self._past].sum())
