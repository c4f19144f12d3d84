"""The minke whale base cases, from the files to the result."""

from functools import partial

from measuring import best_seconds, show

import rorqual
from rorqual.analyses.example import find_example


def main() -> None:
    vpa = partial(rorqual.vpa, find_example("minke-adapt").settings_file)
    msyr = partial(rorqual.msyr, find_example("minke-msyr").settings_file)
    show("ADAPT, the base fit", best_seconds(vpa), "s", most=0.1)
    for threads, on in ((2, "2 threads"), (1, "1 thread")):
        seconds = best_seconds(partial(vpa, bootstrap=1000, threads=threads), 2)
        show(f"ADAPT, 1,000 bootstrap replicates, {on}", seconds, "s", most=30)
    show("MSYR, the base fit", best_seconds(msyr), "s")
    seconds = best_seconds(partial(msyr, bootstrap=1000, threads=2), 2)
    show("MSYR, 1,000 bootstrap replicates, 2 threads", seconds, "s", most=30)
