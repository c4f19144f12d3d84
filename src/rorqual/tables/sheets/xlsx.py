"""Office Open XML workbooks, whose sheets are loaded one by one."""

import posixpath
import re
from collections.abc import Collection
from functools import lru_cache
from xml.etree import ElementTree
from zipfile import ZipFile

from rorqual.tables.sheets.facts import UNCALCULATED, SheetFacts, column_number

_FILLED = re.compile(rb"<(?:\w+:)?(c|row)( [^<>]{0,400})?(?<!/)>")
_PLACE = re.compile(rb"""\br=["']([A-Z]{0,7})([0-9]{1,10})""")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_FORMULA = re.compile(rb"\s*<(?:\w+:)?f\b(?:[^<>]*/>|[^<]*</[^<>]*>)")
_VALUE = re.compile(rb"\s*<(?:\w+:)?v\b[^<>/]*>([^<]{0,40})")
_MERGED = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3})([0-9]{1,8}):[A-Z]{1,3}([0-9]{1,8})""")


class Xlsx:
    def __init__(self, data: bytes, archive: ZipFile) -> None:
        self._data, self._archive, self._parts = data, archive, []
        self._asks_to_calculate = False
        if "xl/workbook.xml" not in archive.namelist():
            return  # the binary form, of which nothing is learnt
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for element in ElementTree.fromstring(archive.read("xl/workbook.xml")).iter():
            if element.tag.rpartition("}")[2] == "sheet":
                link = next(value for name, value in element.items() if name.endswith("}id"))
                path = posixpath.join("" if targets[link][:3] == "xl/" else "/xl", targets[link])
                self._parts.append(posixpath.normpath(path).lstrip("/"))
            self._asks_to_calculate |= element.get("fullCalcOnLoad") in ("1", "true")

    def with_only(self, sheets: Collection[int]) -> bytes:
        return self._data

    def facts(self, sheet: int) -> SheetFacts:
        facts = SheetFacts()
        if not self._parts:
            return facts
        text = self._archive.read(self._parts[sheet])
        results: dict[tuple[int, int], bytes] = {}
        row = column = -1
        for tag in _FILLED.finditer(text):
            place = _PLACE.search(tag[2] or b"")
            if tag[1] == b"row":
                row, column = int(place[2]) - 1 if place else row + 1, -1
                continue
            row, column = (int(place[2]) - 1, _column(place[1])) if place else (row, column + 1)
            kind = found[1] if (found := _TYPE.search(tag[2] or b"")) else b"n"
            facts.fill(row, column, is_number=kind == b"n")
            formula = _FORMULA.match(text, tag.end())
            if not formula and kind != b"e":
                continue
            value = _VALUE.match(text, (formula or tag).end())
            if kind == b"e":
                facts.faults[row, column] = "#" + (
                    value[1].decode().lstrip("#") if value else "N/A"
                )
            elif kind == b"n":
                results[row, column] = value[1] if value else b""
        # Some programs store 0 for every formula, and ask the spreadsheet to work them out.
        are_blanks = self._asks_to_calculate and set(results.values()) <= {b"0", b""}
        facts.faults |= {at: UNCALCULATED for at, got in results.items() if are_blanks or not got}
        facts.merged = [
            (int(top) - 1, int(bottom) - 1, _column(letters))
            for letters, top, bottom in _MERGED.findall(text)
        ]
        return facts


@lru_cache(maxsize=4096)
def _column(letters: bytes) -> int:
    return column_number(letters.decode()) - 1
