"""Excel 97 workbooks: records ([MS-XLS]) in a compound file ([MS-CFB]), loaded all together."""

import struct
from collections.abc import Collection, Iterator

import numpy as np
from numpy.typing import NDArray

from rorqual.tables.sheets.facts import UNCALCULATED, SheetFacts

Places = NDArray[np.int64]

_SHEET, _START, _END, _DIMENSIONS, _MERGED, _PASSWORD = 0x85, 0x809, 0xA, 0x200, 0xE5, 0x2F
_FORMULA, _RESULT, _ERROR, _NUMBERS = 0x6, 0x207, 0x205, 0xBD
_NUMBER = {0x203, 0x27E, _NUMBERS, _FORMULA}
_CELL = {*_NUMBER, _ERROR, 0x204, 0xD6, 0xFD}
_UNKNOWN = (0xFF, 0x0F)  # a record that no reader knows, and so passes over
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_LAST_SECTOR, _SMALL_STREAM, _SMALL_SECTOR = 0xFFFFFFFA, 4096, 64


class Xls:
    def __init__(self, data: bytes) -> None:
        self._data = np.frombuffer(data, np.uint8)
        self._sectors, self._size = _workbook_sectors(data)
        self._stream = b"".join(data[at : at + self._size] for at in self._sectors.tolist())
        self._starts = []
        for _, kind, body in self._records(0):
            if kind == _PASSWORD:
                raise ValueError("locked")
            if kind == _SHEET:
                self._starts.append(struct.unpack_from("<I", body)[0])

    def facts(self, sheet: int) -> SheetFacts:
        facts, formulas = SheetFacts(), {}
        for _, kind, body in self._records(self._starts[sheet]):
            if kind == _MERGED:
                facts.merged += [each[:3] for each in struct.iter_unpack("<4H", body[2:])]
            if kind not in _CELL:
                continue
            row, column = struct.unpack_from("<2H", body)
            more = (len(body) - 12) // 6 if kind == _NUMBERS else 0
            facts.fill(row, column + more, is_number=kind in _NUMBER)
            facts.numbers += more
            if kind == _ERROR and body[7]:
                facts.faults[row, column] = _ERRORS.get(body[6], "#N/A")
            elif kind == _FORMULA:
                result = body[6] if body[12:14] == b"\xff\xff" else None
                formulas[row, column] = result == 3  # empty text, as a writer of files leaves it
                if result == 2:
                    facts.faults[row, column] = _ERRORS.get(body[8], "#N/A")
        if all(formulas.values()):
            facts.faults |= dict.fromkeys(formulas, UNCALCULATED)
        return facts

    def with_only(self, sheets: Collection[int]) -> bytes:
        """The stated size of a sheet goes too, as memory would be set aside for all of it."""
        dropped = np.array(
            [
                at
                for sheet, start in enumerate(self._starts)
                for at, kind, _ in self._records(start)
                if kind == _DIMENSIONS or (sheet not in sheets and kind in (*_CELL, _RESULT))
            ],
            dtype=np.int64,
        )
        data = self._data.copy()
        for offset, byte in enumerate(_UNKNOWN):
            sector, within = np.divmod(dropped + offset, self._size)
            data[self._sectors[sector] + within] = byte
        return data.tobytes()

    def _records(self, at: int) -> Iterator[tuple[int, int, bytes]]:
        """The place, kind and body of each record of the part that starts here."""
        depth = 0
        while at + 4 <= len(self._stream):
            kind, length = struct.unpack_from("<2H", self._stream, at)
            depth += (kind == _START) - (kind == _END)
            if depth < 1:
                return
            if depth == 1:  # a chart is a part within a sheet
                yield at, kind, self._stream[at + 4 : at + 4 + length]
            at += 4 + length


def _workbook_sectors(data: bytes) -> tuple[Places, int]:
    """Where in the file each piece of the workbook's stream starts, and the size of a piece."""
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    directory, _, _, small_table, _, index = struct.unpack_from("<6I", data, 48)
    most = len(data) // _SMALL_SECTOR

    def numbers(sectors: list[int]) -> list[int]:
        whole = b"".join(data[(each + 1) * size : (each + 2) * size] for each in sectors)
        return list(struct.unpack_from(f"<{len(whole) // 4}I", whole))

    def chain(sector: int, table: list[int]) -> list[int]:
        found = []
        while sector < _LAST_SECTOR:
            found.append(sector)
            sector = table[sector]
            if len(found) > most:
                raise ValueError("the sectors form a ring")
        return found

    listing = list(struct.unpack_from("<109I", data, 76))
    while index < _LAST_SECTOR and len(listing) < most:
        *more, index = numbers([index])
        listing += more
    table = numbers([sector for sector in listing if sector < _LAST_SECTOR][: len(data) // size])
    entries = [
        (data[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].casefold(), at)
        for sector in chain(directory, table)
        for at in range((sector + 1) * size, (sector + 2) * size, 128)
    ]
    named = dict(reversed(entries))
    first, length = struct.unpack_from("<2I", data, (named.get("workbook") or named["book"]) + 116)
    if length >= _SMALL_STREAM:
        return (np.array(chain(first, table), dtype=np.int64) + 1) * size, size
    holder = np.array(chain(struct.unpack_from("<I", data, entries[0][1] + 116)[0], table))
    pieces = np.array(chain(first, numbers(chain(small_table, table))), dtype=np.int64)
    sector, within = np.divmod(pieces * _SMALL_SECTOR, size)
    return (holder[sector] + 1) * size + within, _SMALL_SECTOR
