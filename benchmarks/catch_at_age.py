"""The minke whale base cases, from the files to the result."""

from functools import partial

from measuring import in_turns, median_seconds, seconds_of, show

import rorqual
from rorqual.analyses.example import find_example


def main() -> None:
    vpa = partial(rorqual.vpa, find_example("minke-adapt").settings_file)
    msyr = partial(rorqual.msyr, find_example("minke-msyr").settings_file)
    show("ADAPT, the base fit", median_seconds(vpa), "s", most=0.1)
    work = {str(threads): partial(vpa, bootstrap=1000, threads=threads) for threads in (2, 1)}
    found = in_turns({name: partial(seconds_of, each) for name, each in work.items()})
    show("ADAPT, 1,000 bootstrap replicates, 2 threads", found["2"], "s", most=30)
    show("The same over its time on 1 thread", found["2"] / found["1"], "times", most=1)
    show("MSYR, the base fit", median_seconds(msyr), "s")
    seconds = median_seconds(partial(msyr, bootstrap=1000, threads=2), 2)
    show("MSYR, 1,000 bootstrap replicates, 2 threads", seconds, "s", most=30)
