"""The assumptions of a stock file, as questions."""

from collections.abc import Iterator
from typing import Any

from rorqual.analyses.assessment.inputs.starter.assumptions import MAX_GROWTH_RATE, MSYL
from rorqual.analyses.assessment.method import remedies
from rorqual.doubts import Remedy
from rorqual.web.fields import (
    COUNT,
    PERCENT,
    PERCENT_MORE,
    PLAIN,
    Number,
    Numbers,
    Range,
    Scale,
    Text,
)
from rorqual.web.questions import Answer, Question, yes_or_no
from rorqual.web.starter import suggested
from rorqual.web.state.toml_edits import Changes, KeyPath, key_path, value_at
from rorqual.web.stock import Stock

_START, _K = ("model", "start_year"), ("parameters", "K")
_ABUNDANCE, _DEPLETION = ("parameters", "abundance"), ("parameters", "initial_depletion")
_UNRECORDED, _DIE_OFF = ("events", "unrecorded"), ("events", "die-off")
_CAPACITY, _PROCESS = ("model", "capacity"), ("parameters", "process_sd")
_YEARS_BEFORE_THE_SURVEYS = 50


class Assumed:
    def __init__(self, stock: Stock) -> None:
        self.stock, self.values = stock, stock.values
        estimates = stock.estimates() or [(2000, 1000)]
        self.first, self.last = estimates[0][0], estimates[-1][0]
        self.largest = min(max(100, *(estimate for _, estimate in estimates)), 1e9)

    def main(self) -> Iterator[Question]:
        yield self._start()
        yield from map(self._lost, self.stock.catch_keys)
        yield from map(self._counted, self.stock.series)
        yield from self._growth()
        yield self._unrecorded()

    def for_a_misfit(self) -> Iterator[Question]:
        yield from map(self._scatter, self.stock.series)
        yield self._die_off()
        yield self._capacity()
        sd = _setting(remedies.process_error([]), _PROCESS)
        swings = Range("sd", _PROCESS, sd, PERCENT, Scale(0, 40, 1), "process_sd")
        yield yes_or_no("process", self.values, _PROCESS, swings)

    def finer(self) -> Iterator[Question]:
        if isinstance(year := self._at((*_ABUNDANCE, "year")), int):
            size = Range("size", _ABUNDANCE, {}, COUNT, self._sizes(), f"abundance_{year}")
            yield Question.of("size", size, year=year)
        if self._at(key := ("parameters", "msyl")) is not None:
            yield Question.of("msyl", Range("msyl", key, MSYL, PERCENT, Scale(40, 80, 1), "msyl"))
        yield Question.of("year", Number("year", ("year",)))
        yield Question.of("name", Text("name", ("name",)))
        yield Question.of("animals", Text("animals", ("animals",)))

    def _at(self, key: KeyPath) -> Any:
        return value_at(self.values, key)

    def _sizes(self) -> Scale:
        return Scale(*(float(f"{factor * self.largest:.0e}") for factor in (0.02, 100)))

    def _years(self, before: int = 0) -> Scale:
        return Scale(self.first - before, max(self.last, self.first + 1), 1)

    def _start(self) -> Question:
        has_abundance = self._at(_ABUNDANCE) is not None
        prior = self._at(_K) or self._first_capacity()
        earliest = self.first - _YEARS_BEFORE_THE_SURVEYS
        recent = [
            Number("year", _START, self.first, PLAIN, Scale(earliest, self.first, 1)),
            *[Range("K", _K, prior, COUNT, self._sizes(), "K")]
            * (self._at(_DEPLETION) is None or self._at(_K) is not None),
        ]
        second_scale: Changes = {} if has_abundance else {_DEPLETION: {"uniform": [0.05, 1]}}
        at_capacity: Changes = dict.fromkeys([_START, _DEPLETION, *[_K] * has_abundance])
        answers = [Answer("yes", settings=at_capacity), Answer("no", recent, second_scale)]
        return Question("start", answers, "yes" if self._at(_START) is None else "no")

    def _first_capacity(self) -> Any:
        prior = value_at(suggested(self.stock, self.first), _K)
        return prior or {"loguniform": [round(end) for end in self._sizes()[:2] if end]}

    def _lost(self, series: KeyPath) -> Question:
        key, about = (*series, "multiplier"), "".join(series[1:])
        quantity = f"catch_multiplier_{about}".rstrip("_")
        prior = {"uniform": [1, 1.5]}
        lost = Range("lost", key, prior, PERCENT_MORE, Scale(0, 100, 1), quantity)
        return yes_or_no("lost", self.values, key, lost, about=about)

    def _about(self, name: str) -> str:
        return name if len(self.stock.series) > 1 else ""

    def _counted(self, name: str) -> Question:
        key = ("data", name, "bias")
        prior = {"uniform": [0.5, 1]}
        answers = [
            Answer("all", settings={key: None}),
            Answer("part", [Range("seen", key, prior, PERCENT, Scale(5, 150, 1), f"bias_{name}")]),
            Answer("index", settings={key: "free"}),
        ]
        bias = self._at(key)
        chosen = "all" if bias is None else "index" if bias == "free" else "part"
        return Question("counted", answers, chosen, self._about(name))

    def _growth(self) -> Iterator[Question]:
        for name, topic, most in (("max_growth_rate", "growth", 20), ("msyr", "msyr", 12)):
            if self._at(key := ("parameters", name)) is not None:
                prior = {"uniform": [0, MAX_GROWTH_RATE]}
                rate = Range("rate", key, prior, PERCENT, Scale(0, most, 0.1), name)
                yield Question.of(topic, rate)

    def _unrecorded(self) -> Question:
        since, share = (*_UNRECORDED, "first_year"), (*_UNRECORDED, "mortality")
        prior = _setting(remedies.unrecorded_deaths(self.first), share)
        fields = (
            Range("share", share, prior, PERCENT, Scale(0, 30, 0.5), "event_mortality_unrecorded"),
            Number("since", since, self.first, PLAIN, self._years(_YEARS_BEFORE_THE_SURVEYS)),
        )
        return yes_or_no("unrecorded", self.values, _UNRECORDED, *fields)

    def _scatter(self, name: str) -> Question:
        key, prior = ("data", name, "additional_cv"), remedies.ADDITIONAL_CV
        cv = Range("cv", key, prior, PLAIN, Scale(0, 1, 0.01), f"additional_cv_{name}")
        return yes_or_no("scatter", self.values, key, cv, about=self._about(name))

    def _die_off(self) -> Question:
        years, share = (*_DIE_OFF, "years"), (*_DIE_OFF, "mortality")
        usual = remedies.die_off(self.first, self.last + 1)
        scale, quantity = Scale(0, 95, 1), "event_mortality_die-off"
        fields = (
            Numbers("years", years, _setting(usual, years)),
            Range("share", share, _setting(usual, share), PERCENT, scale, quantity),
        )
        return yes_or_no("die-off", self.values, _DIE_OFF, *fields)

    def _capacity(self) -> Question:
        """The control is for K in the last year listed, over K at the start."""
        listed = self._at(_CAPACITY)
        years = [str(year) for year in listed] if isinstance(listed, dict) else []
        last = max(years, default=str(self.last))
        key, prior = (*_CAPACITY, last), {"loguniform": [0.1, 1]}
        ratio = Range("ratio", key, prior, PERCENT, Scale(5, 1000), f"capacity_{last}")
        start = self._at(_START)
        is_level_before = self.first < self.last and (start is None or start != self.first)
        level: Changes = {(*_CAPACITY, str(self.first)): 1} if is_level_before else {}
        answers = [Answer("no", settings={_CAPACITY: None}), Answer("yes", [ratio], level)]
        return Question("capacity", answers, "yes" if years else "no", parts={"year": last})


def _setting(remedy: Remedy, key: KeyPath) -> Any:
    """What the assessment's own advice would put there."""
    return next(each.value for each in remedy.settings if key_path(each.name) == key)
