"""Write docs/validation.md from every *_comparison.py here.

    python tests/published/write_validation.py

Each of those modules has a TITLE, NOTES in Markdown and `compare()`, which returns the columns of
`targets.join_published` or raises FileNotFoundError for want of outside data. SHOWN, a pandas
query, may choose the rows to print. Rows that are missed are always printed.
"""

import argparse
import importlib
import math
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).resolve().parent
PAGE = HERE.parents[1] / "docs" / "validation.md"
FIRST = ["bowhead", "humpback", "resilience"]
MOST_SHOWN = 12
USUALLY_SHOWN = 5

if __name__ == "__main__":
    sys.path[0] = str(HERE.parent)

from published.targets import is_met  # noqa: E402

INTRODUCTION = """\
# Validation

Rorqual's figures beside those of the literature and of other programs. A figure is met when ours is
within its tolerance. Each section shows a few of its figures, and every one that is missed. This
page is written by `python tests/published/write_validation.py`; add `--csv FILE` for all the rows.
"""


def comparisons():
    topics = sorted(path.stem.removesuffix("_comparison") for path in HERE.glob("*_comparison.py"))
    ordered = dict.fromkeys([*FIRST, *topics])
    return [importlib.import_module(f"published.{topic}_comparison") for topic in ordered]


def table(headings, rows, text_columns):
    rule = ["---" if place < text_columns else "--:" for place in range(len(headings))]
    cells = ([str(cell).replace("|", "\\|") for cell in row] for row in (headings, rule, *rows))
    return "".join(f"| {' | '.join(row)} |\n" for row in cells)


def figure(value, tolerance):
    """To a tenth of the tolerance, and at most six significant figures."""
    if not math.isfinite(value):
        return "none"
    if value and tolerance:
        value = round(value, 1 - math.floor(math.log10(tolerance)))
    return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value + 0.0:.6g}"


def rows_to_show(compared, query=None):
    """Those asked for or an even spread, and all that are missed."""
    chosen, most = (compared.query(query), MOST_SHOWN) if query else (compared, USUALLY_SHOWN)
    places = np.linspace(0, len(chosen) - 1, min(most, len(chosen))).round().astype(int)
    return compared[compared.index.isin(chosen.index[places]) | ~is_met(compared)]


def section(module, compared):
    text = f"## {module.TITLE}\n\n{module.NOTES.strip()}\n\n"
    if compared is None:
        return text + "This comparison was not run: its data were absent.\n"
    shown = rows_to_show(compared, getattr(module, "SHOWN", None))
    rows = [
        (
            *(f"`{row.case}`", f"`{row.quantity}`", row.statistic, figure(row.value, 0)),
            figure(row.ours, row.tolerance) + ("" if met else " **missed**"),
            f"{row.tolerance:.2g}" if row.tolerance < 100 else figure(round(row.tolerance), 0),
        )
        for row, met in zip(shown.itertuples(), is_met(shown), strict=True)
    ]
    headings = ["Case", "Quantity", "Statistic", "Theirs", "Ours", "Tolerance"]
    return text + table(headings, rows, 3)


def page(results):
    """`results` pairs each module with its comparison, or with None."""
    rows = []
    for module, compared in results:
        anchor = re.sub(r"[^\w -]", "", module.TITLE.lower()).replace(" ", "-")
        counts = ["not run"] * 2 if compared is None else [len(compared), is_met(compared).sum()]
        rows.append((f"[{module.TITLE}](#{anchor})", *counts))
    overview = table(["Comparison", "Figures", "Met"], rows, 1)
    return "\n".join([INTRODUCTION, overview, *(section(*result) for result in results)])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--csv", type=Path, metavar="FILE", help="also write every row here")
    csv, results = parser.parse_args().csv, []
    for module in comparisons():
        print(module.TITLE, flush=True)
        try:
            results.append((module, module.compare().reset_index(drop=True)))
        except FileNotFoundError as error:
            print(f"  not run: {error}")
            results.append((module, None))
    PAGE.write_text(page(results), encoding="utf-8", newline="\n")
    if csv:
        every = {module.TITLE: rows for module, rows in results if rows is not None}
        pd.concat(every, names=["comparison", None]).droplevel(1).to_csv(csv)


if __name__ == "__main__":
    main()
