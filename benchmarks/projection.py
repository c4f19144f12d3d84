"""`project` from the saved bowhead posterior, as a share of the time of bowhead_sir.c."""

import json
import subprocess
import tempfile
from statistics import median

import bowhead_cases as cases
from measuring import best_seconds, show
from sampling import DRAWS, build_baseline

import rorqual

_TURNS = 5


def main() -> None:
    """Two catches, no catch and the largest safe one, over 100 years. The programs take turns."""
    with tempfile.TemporaryDirectory() as folder:
        command = [build_baseline(folder), cases.CATCHES, str(DRAWS)]
        saved = rorqual.assess(cases.FILE).save(f"{folder}/bowhead", report=False)

        def project() -> None:
            rorqual.project(saved, catch=[100, 200], threads=2)

        project()
        shares = [
            best_seconds(project, 1) / json.loads(subprocess.check_output(command))["seconds"]
            for _ in range(_TURNS)
        ]
    show("Two catches and the largest, 2 threads: the median", median(shares), most=0.2)
    show("The least", min(shares))
    show("The greatest", max(shares))
