"""Take away: the report, the figures and tables, and all that is needed to repeat them."""

import copy
import io
import tempfile
import zipfile
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path, PureWindowsPath

from rorqual.results.blocks import Block, Plot, Section
from rorqual.results.encoding import to_csv
from rorqual.results.figures import make_figure
from rorqual.results.result import Result
from rorqual.runtime.progress import progress
from rorqual.spelling import as_toml, for_shell
from rorqual.web.jobs import Work
from rorqual.web.screens.future import future_of, projected
from rorqual.web.screens.screen import File, Step, report_file
from rorqual.web.state.documents import Document
from rorqual.web.state.toml_edits import edited, value_at
from rorqual.web.words import say


class TakeAway(Step):
    name = "take-away"

    @cached_property
    def future(self) -> Document:
        return future_of(self.stock)

    @property
    def lines(self) -> dict[str, str]:
        """What repeats the assessment, in the folder of the zip."""
        name = self.stock.path.name
        return {
            "terminal": f"rorqual assess {for_shell(name)}\n"
            f"rorqual project {for_shell(self.future.path.name)}",
            "python": f"import rorqual\nresult = rorqual.assess({as_toml(name)})",
            "r": f'rorqual <- reticulate::import("rorqual")\n'
            f"result <- rorqual$assess({as_toml(name)})",
        }

    def key(self, work: str) -> Hashable:
        plan = self.future.fingerprint if work in {"future", "stock"} else None
        return super().key(work), plan

    def works(self) -> dict[str, Work]:
        return dict(self.downloads())

    def downloads(self) -> dict[str, Callable[[], File]]:
        return {
            "stock": self._stock,
            "report": self._report,
            "future": self._future,
            "results": self._results,
        }

    def _report(self) -> File:
        """Sliders invite tuning to a wanted answer, so it lists every scenario that was kept."""
        result = copy.copy(self.stock.assessed())
        if self.stock.scenarios:
            first, *rest = result._report.sections
            sections = [first, _scenarios_section(self.stock.compared()), *rest]
            result._report = replace(result._report, sections=sections)
        with progress(say("progress.report")):
            return report_file(result, f"{self.stock.path.stem}-report")

    def _future(self) -> File:
        result = projected(self.stock, self.future)
        with progress(say("progress.report")):
            return report_file(result, f"{self.stock.path.stem}-future")

    def _results(self) -> File:
        result = self.stock.assessed()
        with (
            progress(say("progress.figures")),
            tempfile.TemporaryDirectory(prefix=".rorqual-", dir=self.site.folder.root) as scratch,
        ):
            folder = result.save(Path(scratch, "results"), report=False, figures="png")
            paths = sorted(path for path in folder.rglob("[!.]*") if path.is_file())
            files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
        if self.stock.scenarios:
            files["scenarios.csv"] = to_csv(self.stock.compared().estimates)
        return _zipped(f"{self.stock.path.stem}-figures-and-tables", files)

    def _stock(self) -> File:
        lines = (f"{say(f'take_away.{front}')}\n\n{line}\n" for front, line in self.lines.items())
        files = {"README.md": "\n".join([f"{say('take_away.readme')}\n", *lines]).encode()}
        for document in (self.document, self.future):
            _add_with_tables(files, document)
        return _zipped(self.stock.path.stem, files)


def _scenarios_section(comparison: Result) -> Section:
    blocks: list[Block] = [say("take_away.scenarios_note"), comparison._report.headline]
    for section in comparison._report.sections:
        for block in section.blocks:
            blocks.append(make_figure(comparison, block.name) if isinstance(block, Plot) else block)
    return Section(say("take_away.scenarios"), [*blocks, *comparison.warnings])


def _add_with_tables(files: dict[str, bytes], document: Document) -> None:
    """A table that is not under the file's own folder is moved there, and named anew."""
    if document.error:
        raise document.error
    moved = {}
    for key, path in document.files.items():
        written = PureWindowsPath(value_at(document.values, key))
        name = written.as_posix()
        if written.anchor or ".." in written.parts or name.startswith("~"):
            from_root = path.resolve().relative_to(document.folder.root.resolve())
            name = moved[key] = f"tables/{from_root.as_posix()}"
        files[name] = path.read_bytes()
    unchanged = None if moved else document.data
    files[document.path.name] = unchanged or edited(document.text, moved).encode()


def _zipped(stem: str, files: Mapping[str, bytes]) -> File:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return File(f"{stem}.zip", buffer.getvalue())
