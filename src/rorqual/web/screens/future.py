"""Future: the assessed stock under a catch, beside the limits that two rules would set."""

from collections.abc import Callable, Hashable, Mapping
from functools import cached_property, partial

import rorqual
from rorqual.doubts import Remedy
from rorqual.results.result import Result
from rorqual.results.terminal import main_tables
from rorqual.spelling import as_toml, for_shell
from rorqual.web.fields import COUNT, PERCENT, PLAIN, Number, Scale
from rorqual.web.jobs import Work
from rorqual.web.questions import Answer, Question
from rorqual.web.screens.screen import File, Step, report_file
from rorqual.web.shown import Shown, drawn, shown
from rorqual.web.site import Site
from rorqual.web.state.documents import Document
from rorqual.web.state.toml_edits import KeyPath, Values, changed, key_path, value_at
from rorqual.web.stock import Stock

RULES = ("cla", "pbr")
_LEVEL = ("goal", "level")
_OF_THE_STOCK = {"year", "model", "parameters", "events", "catches", "data"}
_FIRST_CATCH, _LARGEST_CATCH = 0.01, 0.1  # on the slider, as shares of the latest survey
_OPENING = """\
# Run: rorqual assess {stock}
# Then: rorqual project {future}
format = 1
assessment = {results}
years = 30

[catch]
number = {catch:.0f}

[goal]
level = "msyl"
probability = 0.95
"""


class Future(Step):
    """A stock file holds no plans, so these settings have a file of their own beside it."""

    name = "future"

    def __init__(self, site: Site, query: Mapping[str, str]) -> None:
        super().__init__(site, query)
        self.document = future_of(self.stock)

    @cached_property
    def questions(self) -> list[Question]:
        most = _round_share(self.stock, _LARGEST_CATCH)
        catch = Number("catch", ("catch", "number"), 0, COUNT, Scale(0, most, max(most // 200, 1)))
        return [Question.of("catch", catch), *goal_questions(self.document.values)]

    @property
    def shown_elsewhere(self) -> list[KeyPath]:
        return [("format",), ("assessment",), _LEVEL]

    def key(self, work: str) -> Hashable:
        plan = None if work.startswith(RULES) else self.document.fingerprint
        return self.name, work, self.stock.document.fingerprint, plan

    def works(self) -> dict[str, Work]:
        return {
            "answer": lambda: projection_shown(projected(self.stock, self.document)),
            **{rule: partial(self._limit_shown, rule) for rule in RULES},
        }

    def downloads(self) -> dict[str, Callable[[], File]]:
        return {f"{rule}-report": partial(self._limit_report, rule) for rule in RULES}

    def _limit_shown(self, rule: str) -> Shown:
        return shown(rorqual.limit(self.stock.path, rule=rule), can_apply=lambda remedy: False)

    def _limit_report(self, rule: str) -> File:
        result = rorqual.limit(self.stock.path, rule=rule)
        return report_file(result, f"{self.stock.path.stem}-{rule}")


def future_of(stock: Stock) -> Document:
    folder, stem = stock.site.folder, stock.path.stem
    path = folder.path(f"./{stem}-future.toml", stock.path)
    opening = _OPENING.format(
        stock=for_shell(stock.path.name),
        future=for_shell(path.name),
        results=as_toml(f"results/{stem}/reference"),
        catch=_round_share(stock, _FIRST_CATCH),
    )
    return stock.site.documents.read(path, opening)


def projected(stock: Stock, future: Document) -> Result:
    """From the assessment as it now stands, whatever was last saved from a terminal."""
    if future.error:
        raise future.error
    from_here = changed(future.values, {key: str(path) for key, path in future.files.items()})
    return rorqual.project({"name": stock.title, **from_here, "assessment": stock.assessed()})


def projection_shown(result: Result) -> Shown:
    figures = [drawn(result, None)]
    return shown(result, figures, main_tables(result)[:1], can_apply=_changes_the_future)


def goal_questions(values: Values) -> list[Question]:
    share = Number("share", _LEVEL, 0.6, PERCENT, Scale(10, 95, 5))
    levels = [Answer("msyl", settings={_LEVEL: "msyl"}), Answer("share", [share])]
    chance = Number("chance", ("goal", "probability"), 0.95, PERCENT, Scale(50, 99, 1))
    return [
        Question.of("years", Number("years", ("years",), 100, PLAIN, Scale(5, 100, 5))),
        Question("goal", levels, "msyl" if value_at(values, _LEVEL) in (None, "msyl") else "share"),
        Question.of("chance", chance),
    ]


def _changes_the_future(remedy: Remedy) -> bool:
    """The assessment's warnings are repeated here, but their remedies belong to its own screen."""
    return all(key_path(each.name)[0] not in _OF_THE_STOCK for each in remedy.settings)


def _round_share(stock: Stock, share: float) -> int:
    estimates = stock.estimates()
    latest = max(estimates[-1][1], 100) if estimates else 1000
    return round(float(f"{share * min(latest, 1e9):.1g}"))
