"""Checks: the acceptance table, each row with the figure that shows it."""

from typing import NamedTuple

from rorqual.runtime.progress import progress
from rorqual.web.jobs import Work
from rorqual.web.screens.screen import Step
from rorqual.web.shown import Drawn, Shown, drawn, shown
from rorqual.web.words import WORDS, say


class Row(NamedTuple):
    check: str
    question: str
    outcome: str
    finding: str
    figure: Drawn | None


class Checks(Step):
    name = "checks"

    def works(self) -> dict[str, Work]:
        return {"answer": self._answer}

    def _answer(self) -> Shown:
        result, rows = self.stock.assessed(), []
        table = result.tables["acceptance"][["check", "outcome", "finding", "figure"]]
        with progress(say("progress.drawing"), len(table)) as task:
            for check, outcome, finding, name in table.itertuples(index=False):
                figure = drawn(result, name) if name in result.figures else None
                question = WORDS["checks"]["questions"].get(check, "")
                rows.append(Row(check, question, outcome, finding, figure))
                task.advance()
        return shown(result, rows=rows)
