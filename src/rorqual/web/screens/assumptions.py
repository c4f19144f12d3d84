"""Assumptions: questions on the left, and the assessment that follows from them on the right."""

from functools import cached_property

from rorqual.errors import InputError
from rorqual.results.result import Result
from rorqual.runtime.progress import progress
from rorqual.web.jobs import Work
from rorqual.web.questions import Question
from rorqual.web.screens.assumed import Assumed
from rorqual.web.screens.screen import Form, Step
from rorqual.web.shown import LOW_SIZE, Shown, drawn, shown
from rorqual.web.state import kept
from rorqual.web.state.toml_edits import KeyPath
from rorqual.web.words import say


class Assumptions(Step):
    name = "assumptions"

    @cached_property
    def groups(self) -> dict[str, list[Question]]:
        if self.document.error:
            return {"main": [], "misfit": [], "finer": []}
        assumed = Assumed(self.stock)
        return {
            "main": list(assumed.main()),
            "misfit": list(assumed.for_a_misfit()),
            "finer": list(assumed.finer()),
        }

    @cached_property
    def questions(self) -> list[Question]:
        return [question for group in self.groups.values() for question in group]

    @property
    def shown_elsewhere(self) -> list[KeyPath]:
        files = [(*slot.key, "file") for slot in self.stock.slots]
        return [*super().shown_elsewhere, *files]

    def works(self) -> dict[str, Work]:
        return {"answer": self._answer}

    def do_keep(self, form: Form) -> None:
        if not (name := " ".join(form["scenario"].split())):
            raise InputError(say("refused.scenario_unnamed"))
        self.rewrite(lambda text: kept.keep(text, name))

    def _answer(self) -> Shown:
        result = self.stock.assessed()
        with progress(say("progress.drawing")) as task:
            figures = [drawn(result, "trajectory")]
            task.advance()
            if "residuals" in result.figures:
                figures.append(drawn(result, "residuals", LOW_SIZE))
        return shown(result, figures, posteriors=_posteriors(result))


def _posteriors(result: Result) -> dict[str, list[tuple[float, float]]]:
    """Each parameter's density, for the sketch over its slider."""
    table = result.tables["densities"]
    return {
        str(name): list(zip(rows["value"], rows["density"], strict=True))
        for name, rows in table[table["of"] == "posterior"].groupby("quantity")
    }
