"""Whatever is done to one of the Commission's files, it gives a limit or a message naming it."""

import math
import random
import re
from pathlib import Path

import pytest

import rorqual
from rorqual.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

SAMPLES = Path(__file__).parent / "samples"
WORDS = (
    b"0 -1 1 .5 1e-300 1e308 1D999 NaN 999999999 1000 3000 1e-6 99. ( ) (/F0.0) 0(I4) T0".split()
)
LETTERS = b"0123456789 .,-+eEdDxXtT/()\t\r\n\x00\x1a\xa0\xff"


def damaged(data, chance):
    lines = data.splitlines(keepends=True)
    for _ in range(chance.randint(1, 3)):
        row = chance.randrange(len(lines))
        line = lines[row]
        place = chance.randrange(len(line) + 1)
        numbers = list(re.finditer(rb"[0-9.]+", line))
        match chance.randrange(7):
            case 0:
                lines[row] = b""
            case 1:
                lines.insert(row, chance.choice(lines))
            case 2:
                lines[row:] = [line[:place]]
            case 3 | 4 if numbers:
                start, end = chance.choice(numbers).span()
                lines[row] = line[:start] + chance.choice(WORDS).rjust(end - start) + line[end:]
            case _:
                letter = bytes([chance.choice(LETTERS)]) * chance.choice([0, 1, 1, 1, 9000])
                lines[row] = line[:place] + letter + line[place + chance.randrange(2) :]
    return b"".join(lines)


@pytest.mark.parametrize("rounds", [25, pytest.param(400, marks=pytest.mark.long)])
@pytest.mark.parametrize(
    ("name", "key"), [("CLC.DAT", "data_file"), ("layout-2006.PAR", "parameters")]
)
def test_a_damaged_file_gives_a_limit_or_a_clear_error(tmp_path, name, key, rounds):
    chance, path, refused = random.Random(rounds), tmp_path / name, 0
    for _ in range(rounds):
        path.write_bytes(damaged((SAMPLES / name).read_bytes(), chance))
        try:
            limit = rorqual.limit(**{"data_file": SAMPLES / "CLC.DAT", key: path}).summary["limit"]
            assert math.isfinite(limit) and limit >= 0
        except InputError as error:
            refused += 1
            assert str(error).startswith(str(path))
            assert len(str(error)) < len(str(path)) + 300
    assert 0 < refused < rounds
