"""The Commission's trial F2-T1-D1 of the Catch Limit Algorithm, 100 years long."""

from measuring import best_seconds, in_fresh_process, show

import rorqual
from rorqual.analyses.example import find_example

_FRESH = """
import time, trials
trials.run(16)
began = time.perf_counter()
trials.run({replicates})
seconds = time.perf_counter() - began
"""


def run(replicates: int, threads: int = 2) -> None:
    file = find_example("rmp-trials").settings_file
    rorqual.trial(file, scenario="F2-T1-D1", replicates=replicates, threads=threads)


def main() -> None:
    show("400 replicates, 2 threads", best_seconds(lambda: run(400), 3), "s", most=2)
    show("400 replicates, 1 thread", best_seconds(lambda: run(400, 1), 3), "s")
    few, many = (in_fresh_process(_FRESH.format(replicates=count)) for count in (400, 4000))
    show("Ten times the replicates: time", many[0] / few[0], "times", most=11)
    show("Ten times the replicates: peak memory", many[1] / few[1], "times", most=1.5)
