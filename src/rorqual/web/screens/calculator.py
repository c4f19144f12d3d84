"""A screen that needs no tables: a few settings, one function, and its report."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import ClassVar

from rorqual.results.result import Result
from rorqual.web.fields import Scale
from rorqual.web.jobs import Work
from rorqual.web.screens.screen import File, Screen, report_file
from rorqual.web.shown import Shown
from rorqual.web.site import Site
from rorqual.web.state.documents import Document

SIZES = Scale(100, 1_000_000)


class Calculator(Screen):
    """Its settings are an `example`, until the first edit writes them to its `file`."""

    file: ClassVar[str]
    example: ClassVar[str]
    document: Document

    def __init__(self, site: Site, query: Mapping[str, str]) -> None:
        super().__init__(site, query)
        self.document = site.documents.read(site.folder.path(self.file), self.example)

    @property
    def template(self) -> str:
        return "calculator"

    def result(self) -> Result:
        raise NotImplementedError

    def shown(self, result: Result) -> Shown:
        raise NotImplementedError

    def works(self) -> dict[str, Work]:
        return {"answer": lambda: self.shown(self.result())}

    def downloads(self) -> dict[str, Callable[[], File]]:
        return {"report": lambda: report_file(self.result(), Path(self.file).stem)}
