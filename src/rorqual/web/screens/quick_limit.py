"""Quick limit: Potential Biological Removal from a few numbers."""

from functools import cached_property

import rorqual
from rorqual.results.result import Result
from rorqual.web.fields import COUNT, PERCENT, PLAIN, Number, Scale, Text
from rorqual.web.questions import Answer, Question
from rorqual.web.screens.calculator import SIZES, Calculator
from rorqual.web.shown import Shown, drawn, shown
from rorqual.web.state.toml_edits import KeyPath

_FILE = "quick-limit.toml"
_EXAMPLE = f"""\
# Run: rorqual limit {_FILE}
format = 1
rule = "pbr"
abundance = 10000
cv = 0.3
max_growth_rate = 0.04
recovery_factor = 0.5
"""


class QuickLimit(Calculator):
    name = "quick-limit"
    file, example = _FILE, _EXAMPLE

    @cached_property
    def questions(self) -> list[Question]:
        values = self.document.values
        size = values.get("abundance") or values.get("minimum_abundance") or 10_000
        estimate = [
            Number("abundance", ("abundance",), size, COUNT, SIZES),
            Number("cv", ("cv",), 0.3, PLAIN, Scale(0, 1, 0.01)),
        ]
        count = [Number("minimum", ("minimum_abundance",), size, COUNT, SIZES)]
        answers = [
            Answer("estimate", estimate, {("minimum_abundance",): None}),
            Answer("count", count, {("abundance",): None, ("cv",): None}),
        ]
        growth = Number("rate", ("max_growth_rate",), 0.04, PERCENT, Scale(1, 15, 0.5))
        factor = Number("factor", ("recovery_factor",), 0.5, PLAIN, Scale(0.1, 1, 0.05))
        return [
            Question("pbr-size", answers, "count" if "minimum_abundance" in values else "estimate"),
            Question.of("pbr-growth", growth),
            Question.of("pbr-factor", factor),
            Question.of("pbr-deaths", Number("deaths", ("other_deaths",), None, COUNT)),
            Question.of("name", Text("name", ("name",))),
        ]

    @property
    def shown_elsewhere(self) -> list[KeyPath]:
        return [("format",), ("rule",)]

    def result(self) -> Result:
        return rorqual.limit(self.document.source)

    def shown(self, result: Result) -> Shown:
        sections = result._report.sections
        why = [block for block in sections[0].blocks if isinstance(block, str)] if sections else []
        return shown(result, [drawn(result, name) for name in result.figures[:1]], why=why)
