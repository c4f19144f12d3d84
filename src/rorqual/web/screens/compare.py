"""Compare: the scenarios of the stock file, side by side."""

from rorqual.results.terminal import main_tables
from rorqual.web.jobs import Work
from rorqual.web.questions import other_settings
from rorqual.web.screens.screen import Form, Step
from rorqual.web.shown import Shown, drawn, shown
from rorqual.web.state import kept


class Compare(Step):
    name = "compare"

    @property
    def scenarios(self) -> dict[str, list[tuple[str, str]]]:
        """How each differs from the present settings."""
        return {name: list(other_settings(own, [])) for name, own in self.stock.scenarios.items()}

    def works(self) -> dict[str, Work]:
        return {"answer": self._answer} if self.stock.scenarios else {}

    def do_restore(self, form: Form) -> str:
        self.rewrite(lambda text: kept.restore(text, form["scenario"]))
        return self.address_of("assumptions")

    def do_discard(self, form: Form) -> None:
        self.rewrite(lambda text: kept.discard(text, form["scenario"]))

    def _answer(self) -> Shown:
        result = self.stock.compared()
        figures = [drawn(result, name) for name in result.figures]
        return shown(result, figures, main_tables(result)[:1], can_apply=lambda remedy: False)
