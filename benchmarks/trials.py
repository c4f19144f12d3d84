"""Trials of the Catch Limit Algorithm, 100 years long: the Commission's F2-T1-D1, and by area."""

from functools import partial

from measuring import in_fresh_process, median_seconds, show

import rorqual
from rorqual.analyses.example import find_example

_FRESH = """
import time, trials
trials.run(16)
began = time.perf_counter()
trials.run({replicates})
seconds = time.perf_counter() - began
"""
_FRESH_AREAS = _FRESH.replace("trials.run(", "trials.by_area(3, ")


def run(replicates: int, threads: int = 2) -> None:
    file = find_example("rmp-trials").settings_file
    rorqual.trial(file, scenario="F2-T1-D1", replicates=replicates, threads=threads)


def by_area(areas: int, replicates: int = 400) -> None:
    """As many stocks as sub-areas, each mixing with the next, and a calculation for each."""
    names = [f"a{n}" for n in range(areas)]
    stocks = {
        name: {"K": 10_000, "areas": {name: 0.8, names[n - 1]: 0.2}} for n, name in enumerate(names)
    }
    rule = {"type": "cla", "areas": {"small": {name: [name] for name in names}}}
    ocean = {"stock": {"msyr": 0.01}, "stocks": stocks, "rules": {"cla": rule}, "verdicts": False}
    rorqual.trial(ocean, replicates=replicates, threads=2)


def alone(years: int = 100) -> None:
    settings = {"years": years, "stock": {"msyr": 0.01, "depletion": 1.0}}
    rorqual.trial(settings, replicates=400, threads=2)


def main() -> None:
    show("400 replicates, 2 threads", median_seconds(lambda: run(400), 3), "s", most=2)
    show("400 replicates, 1 thread", median_seconds(lambda: run(400, 1), 3), "s")
    few, many = (in_fresh_process(_FRESH.format(replicates=count)) for count in (400, 4000))
    show("Ten times the replicates: time", many[0] / few[0], "times", most=11)
    show("Ten times the replicates: peak memory", many[1] / few[1], "times", most=1.5)
    short, long = (median_seconds(partial(alone, years), 3) for years in (100, 1000))
    show("Ten times the years: time", long / short, "times", most=11)
    one, three, nine = (
        median_seconds(work, 3) for work in (alone, *(partial(by_area, n) for n in (3, 9)))
    )
    show("Three areas over three single-area trials", three / (3 * one), "times", most=1.5)
    show("Nine areas over nine single-area trials", nine / (9 * one), "times", most=1.5)
    few, many = (in_fresh_process(_FRESH_AREAS.format(replicates=count)) for count in (400, 4000))
    show("Three areas, ten times the replicates: time", many[0] / few[0], "times", most=11)
    show("Three areas, ten times the replicates: peak memory", many[1] / few[1], "times", most=1.5)
