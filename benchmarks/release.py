"""The bowhead sampler beside that of version 1.0, which is taken from this repository's history."""

import json
import os
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path

from baseline import DRAWS
from bowhead_cases import FILE
from measuring import in_turns, show

_RELEASE, _CHECKOUT = "8b231d9", Path(__file__).parents[1]
_RATE = """
import json, statistics, sys, rorqual
runs = (rorqual.assess(sys.argv[1], threads=2, **json.loads(sys.argv[2])) for _ in range(8))
found = [run.summary["diagnostics"] for run in runs][1:]  # the first loads the kernels
print(statistics.median(each[sys.argv[3]] / each["sampling_seconds"] for each in found))
"""


def rate(tree: Path, size: dict[str, int]) -> float:
    """Of whatever `size` counts, a second."""
    command = [sys.executable, "-c", _RATE, FILE, json.dumps(size), *size]
    return float(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": f"{tree}/src"}))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "release.tar")
        subprocess.run(
            ["git", "archive", "-o", archive, _RELEASE, "src"], cwd=_CHECKOUT, check=True
        )
        with tarfile.open(archive) as files:
            files.extractall(folder, filter="data")
        for what, size, target in (
            ("Effective draws a second at --ess 50000", {"ess": 50_000}, 1.5),
            (f"Speed on the same {DRAWS:,} prior draws", {"draws": DRAWS}, 1.0),
        ):
            trees = {"then": Path(folder), "now": _CHECKOUT}
            found = in_turns({name: partial(rate, tree, size) for name, tree in trees.items()})
            show(what, found["now"] / found["then"], "times", least=target)
