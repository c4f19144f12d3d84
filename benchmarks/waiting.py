"""What a user waits for, on two threads, as a share of the time of bowhead_sir.c."""

import compileall
import subprocess
import sys
import tempfile
from functools import partial
from itertools import count
from pathlib import Path

import bowhead_cases as cases
from baseline import shares_of_baseline
from measuring import show

import rorqual
from local_page import Tab, serving, write_stock
from published.humpback_comparison import OUTSIDE

_PBR = ("limit", "--rule", "pbr", "--abundance", "10000", "--cv", "0.3", "--no-report")


def main() -> None:
    compileall.compile_dir(rorqual.__path__[0], quiet=1)  # as an install does
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder)) as door:
        saved = rorqual.assess(cases.FILE).save(f"{folder}/bowhead", report=False)
        write_stock(Path(folder))
        tab, positions = Tab(door), count(80)
        tab.open("/assumptions?stock=stock.toml")

        def shell(*arguments: str) -> None:
            command = [sys.executable, "-m", "rorqual", *arguments]
            subprocess.run(command, cwd=folder, capture_output=True, check=True)

        def slide() -> None:
            tab.post("growth", rate_high=str(next(positions) / 10))
            assert "At the start of 2020" in tab.wait()

        waits = {
            "project from the bowhead posterior, two catches and the largest": (
                partial(rorqual.project, saved, catch=[100, 200], threads=2),
                0.2,
            ),
            "rorqual limit --rule pbr --no-report": (partial(shell, *_PBR), 0.1),
            "rorqual demo, warm, with its report": (partial(shell, "demo"), 0.25),
            "The page's answer to a moved slider, for a logistic stock": (slide, 0.2),
        }
        if (file := OUTSIDE / "iwc" / "COPY.dat").is_file():
            trial = partial(rorqual.trial, file, threads=2)
            waits["The trial in the Commission's COPY.dat"] = (trial, 0.08)
        shares = shares_of_baseline({name: work for name, (work, _) in waits.items()})
    for name, (_, target) in waits.items():
        show(name, shares[name], most=target)
