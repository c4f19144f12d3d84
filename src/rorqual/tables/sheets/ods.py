"""OpenDocument spreadsheets, whose sheets share one file and are loaded together."""

import io
from collections.abc import Collection
from xml.parsers import expat
from zipfile import ZipFile

from rorqual.tables.sheets.facts import UNCALCULATED, SheetFacts

_CELLS = ("table:table-cell", "table:covered-table-cell")


class Ods:
    def __init__(self, archive: ZipFile) -> None:
        self._archive, self._content = archive, archive.read("content.xml")
        self._sheets: list[SheetFacts] = []
        self._rows: list[list[int]] = []  # where each sheet's rows start and end in the content
        self._row = self._column = self._repeats = 0
        self._is_inside = False
        self._is_calculated = b"xmlns:calcext" in self._content[:10_000]
        self._result: tuple[int, int] | None = None  # the cell whose text may be an error's
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.CharacterDataHandler = self._text
        self._parser.Parse(self._content, True)

    def facts(self, sheet: int) -> SheetFacts:
        return self._sheets[sheet]

    def with_only(self, sheets: Collection[int]) -> bytes:
        kept, done = [], 0
        for sheet, span in enumerate(self._rows):
            if sheet not in sheets and len(span) == 2:
                kept.append(self._content[done : span[0]])
                done = span[1]
        copy = io.BytesIO()
        with ZipFile(copy, "w") as archive:
            for name in {"mimetype", "META-INF/manifest.xml"} & set(self._archive.namelist()):
                archive.writestr(name, self._archive.read(name))
            archive.writestr("content.xml", b"".join([*kept, self._content[done:]]))
        return copy.getvalue()

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "table:table":
            self._sheets.append(SheetFacts())
            self._rows.append([])
            self._row, self._is_inside = 0, True
            return
        if self._is_inside and not self._rows[-1]:
            self._rows[-1].append(self._parser.CurrentByteIndex)
        if name == "table:table-row":
            self._column, self._repeats = 0, int(attributes.get("table:number-rows-repeated", 1))
        elif name in _CELLS:
            self._cell(attributes)

    def _cell(self, attributes: dict[str, str]) -> None:
        facts, place = self._sheets[-1], (self._row, self._column)
        self._column += int(attributes.get("table:number-columns-repeated", 1))
        kind, is_formula = attributes.get("office:value-type"), "table:formula" in attributes
        if kind or is_formula or "office:value" in attributes:
            last_row = self._row + self._repeats - 1
            facts.fill(last_row, self._column - 1, is_number=kind not in ("string", None))
        # A spreadsheet stores no value for a formula that gives "", so only other programs' count.
        if is_formula and kind is None and not self._is_calculated:
            facts.faults[place] = UNCALCULATED
        is_error = attributes.get("calcext:value-type") == "error"
        self._result = place if is_formula or is_error else None
        if (rows := int(attributes.get("table:number-rows-spanned", 1))) > 1:
            facts.merged.append((self._row, self._row + rows - 1, place[1]))

    def _text(self, text: str) -> None:
        if self._result is not None and text.startswith(("#", "Err:")):
            self._sheets[-1].faults[self._result] = "#" + text[:20].lstrip("#")

    def _end(self, name: str) -> None:
        if name == "table:table-row":
            self._row += self._repeats
        elif name in _CELLS:
            self._result = None
        elif name == "table:table":
            self._rows[-1].append(self._parser.CurrentByteIndex)
            self._is_inside = False
