"""Seeded random tables: ordinary ones are read exactly, and nothing makes the readers crash."""

import csv
import io
import os
import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from rorqual import InputError
from rorqual.tables.catches import CatchSource, read_catches
from rorqual.tables.correlation import read_correlation
from rorqual.tables.source import TableSource
from rorqual.tables.surveys import SurveySource, read_surveys

ROUNDS = int(os.environ.get("RORQUAL_FUZZ_ROUNDS", "200"))
SAMPLES = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("data/*/*"))]
DEBRIS = [
    *",;\t |\"'\n\r#%()-–/_.*0",
    *("", "NA", "-1", "1e308", "1e-320", "1985", "1985/86", "1,234", "1.234", "2001-02-03", "²"),
    *("year", "total", "cv", "se", "male", "female", "estimate", "95% CI", "lower", "\n\n", "١٢"),
]
SETTINGS = [
    *({}, {}, {}, {"table": 1}, {"decimal": ","}, {"first_year": 1986}, {"season": "first"}),
    *({"names": ["year", "catch", "estimate"]}, {"where": {"2": "98"}}, {"columns": {"year": 2}}),
]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"]
TITLES = [[], [["Catches near Tromsø, 1900 to 1990"]], [["Table 2"], []], [["# From logbooks"]]]
NOTES = [[], [[], ["Source: made up, 2020"]], [["* Provisional"]], [[], []]]


def saved_in_some_way(rng, header, rows):
    """The table as bytes, and whether 1,234 or 1.234 in it may fairly be called ambiguous."""
    separator = rng.choice(",;\t| ")
    decimal = rng.choice("..,")
    # No program writes 1.234 for a thousand between commas, and it is read as it stands.
    mark = "," if decimal == "." else "" if separator == "," else "."
    grouping = rng.choice(["", "", "'", "\u00a0", mark])

    def spelt(number):
        return f"{number:,}".translate({ord(","): grouping, ord("."): decimal})

    year = rng.choice(
        [str, lambda year: f"{year - 1}/{year % 100:02}", lambda year: f"{year}{decimal}0"]
    )
    case = rng.choice([str.lower, str.upper, str.title])
    table = [list(map(case, header)), *([year(row[0]), *map(spelt, row[1:])] for row in rows)]
    if rng.random() < 0.2:
        table = [[number or "", *row] for number, row in enumerate(table)]
    if rng.random() < 0.2:
        table.insert(rng.randrange(1, len(table)), [])
    text = io.StringIO()
    quoting = csv.QUOTE_ALL if separator == " " and not table[0][0] else rng.choice([0, 0, 1])
    ending = rng.choice(["\n", "\r\n", "\r"])
    writer = csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting)
    writer.writerows([*rng.choice(TITLES), *table, *rng.choice(NOTES)])
    return text.getvalue().encode(rng.choice(ENCODINGS)), grouping in (",", ".")


def read_or_ask(read, may_be_ambiguous):
    try:
        return read()
    except InputError as error:
        if may_be_ambiguous and "Give the file's decimal mark" in str(error):
            return None
        raise


def test_an_ordinary_table_is_read_exactly_however_it_is_saved(tmp_path):
    path, answered = tmp_path / "table.txt", 0
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        years = sorted(rng.sample(range(1900, 1990), rng.randint(2, 12)))
        scale = rng.choice([9, 900, 30_000, 2_000_000])
        rows = [[year, rng.randint(1, scale), rng.randint(5, 60) / 100] for year in years]
        rows[0][1] += rng.choice([0, 0.5])

        data, ambiguous = saved_in_some_way(rng, ["year", "catch"], [row[:2] for row in rows])
        path.write_bytes(data)
        if catches := read_or_ask(lambda: read_catches(CatchSource(file=path)), ambiguous):
            found = np.column_stack([catches.years, catches.total])[catches.total > 0]
            assert found.tolist() == [row[:2] for row in rows], seed
            answered += 1

        path.write_bytes(saved_in_some_way(rng, ["year", "estimate", "cv"], rows)[0])
        assert read_surveys(SurveySource(file=path)).reading.table.values.tolist() == rows, seed
    assert answered > 0.9 * ROUNDS


def damaged(rng):
    data = bytearray(rng.choice(SAMPLES))
    for _ in range(rng.randint(1, 6)):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 0, 1, 1, 4, 30])
        other = rng.choice(SAMPLES)[:60]
        pieces = [rng.choice(DEBRIS).encode()] * 8 + [rng.randbytes(1), other]
        data[start:end] = rng.choice(pieces)
    return bytes(data)


def scrambled(rng):
    width, separator = rng.randint(1, 5), rng.choice(",;\t ")
    lines = (rng.choices(DEBRIS, k=width) for _ in range(rng.randint(1, 6)))
    return "\n".join(map(separator.join, lines)).encode()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("make", [damaged, scrambled])
def test_any_bytes_give_finite_numbers_or_a_short_message(make, tmp_path):
    path = tmp_path / "table.txt"
    frame = pd.DataFrame({"year": [1985, 1990, 1995], "estimate": 100, "cv": 0.2})
    surveys = read_surveys(SurveySource(file=frame))
    readers = [
        lambda settings: read_catches(CatchSource(**settings)).reading,
        lambda settings: read_surveys(SurveySource(**settings)).reading,
        lambda settings: read_correlation(TableSource(**settings), surveys)[1],
    ]
    for seed in range(2 * ROUNDS):
        rng = random.Random(seed)
        path.write_bytes(make(rng))
        settings = {"file": path, **rng.choice(SETTINGS)}
        for read in readers:
            try:
                reading = read(settings)
            except InputError as error:
                assert str(error).startswith(str(path)) and len(str(error)) < 1500, seed
            else:
                assert np.isfinite(reading.table.to_numpy(float)).all(), seed
