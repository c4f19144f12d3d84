"""Bycatch futures: a generic life history, projected under a bycatch."""

import tomllib
from functools import cache, cached_property

import rorqual
from rorqual.analyses.assessment.inputs import presets
from rorqual.results.result import Result
from rorqual.web.fields import COUNT, PERCENT, PLAIN, Estimate, Number, Range, Scale, Text
from rorqual.web.questions import Answer, Question
from rorqual.web.screens.calculator import SIZES, Calculator
from rorqual.web.screens.future import goal_questions, projection_shown
from rorqual.web.shown import Shown
from rorqual.web.state.toml_edits import value_at
from rorqual.web.words import WORDS

_FILE = "bycatch-futures.toml"
_EXAMPLE = f"""\
# Run: rorqual project {_FILE}
format = 1
life_history = "porpoise"
years = 50

[parameters]
abundance = {{ lognormal = [20000, 0.1980422] }}
initial_depletion = {{ uniform = [0.3, 0.5] }}

[bycatch]
number = 200
cv = 0.3

[goal]
level = "msyl"
probability = 0.95
"""
_NUMBER, _RATE = ("bycatch", "number"), ("bycatch", "rate")


class Bycatch(Calculator):
    name = "bycatch"
    file, example = _FILE, _EXAMPLE

    @cached_property
    def questions(self) -> list[Question]:
        values = self.document.values
        kinds = {name: WORDS["life_histories"].get(name, name) for name in _life_histories()}
        size = Estimate("abundance", ("parameters", "abundance"), 20_000, COUNT, SIZES)
        share = Range(
            "share",
            ("parameters", "initial_depletion"),
            {"uniform": [0.3, 0.5]},
            PERCENT,
            Scale(1, 100, 1),
        )
        varies = Number("cv", ("bycatch", "cv"), None, PLAIN)
        number = Number("number", _NUMBER, 200, COUNT, Scale(1, 10_000))
        rate = Number("rate", _RATE, 0.01, PERCENT, Scale(0, 10, 0.1))
        amounts = [
            Answer("number", [number], {_RATE: None}),
            Answer("rate", [rate], {_NUMBER: None}),
        ]
        return [
            Question.of("animal", Text("kind", ("life_history",), "porpoise", options=kinds)),
            Question.of("bycatch-size", size),
            Question.of("bycatch-share", share),
            Question("bycatch", amounts, "number" if value_at(values, _RATE) is None else "rate"),
            *goal_questions(values),
            Question.of("bycatch-cv", varies),
            Question.of("name", Text("name", ("name",))),
        ]

    def result(self) -> Result:
        return rorqual.project(self.document.source)

    def shown(self, result: Result) -> Shown:
        return projection_shown(result)


@cache
def _life_histories() -> list[str]:
    return list(tomllib.loads(presets._FILE.read_text(encoding="utf-8"))["presets"])
