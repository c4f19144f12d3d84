"""How every benchmark times its work and prints a line."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from statistics import median

import numpy as np

TURNS = 5

# On Linux, getrusage would report the parent's peak if that were higher.
_PEAK = """
import json, pathlib, resource, sys
if sys.platform == "linux":
    peak = 1024 * int(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
else:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps([seconds, peak / 1e6]))
"""


def seconds_of(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def median_seconds(work: Callable[[], object], repeats: int = TURNS) -> float:
    return median(seconds_of(work) for _ in range(repeats))


def in_turns(measures: Mapping[str, Callable[[], float]]) -> dict[str, np.ndarray]:
    """Each measure several times, in turn, so that a busy spell cannot fall on one alone."""
    turns = [[measure() for measure in measures.values()] for _ in range(TURNS)]
    return dict(zip(measures, np.transpose(turns), strict=True))


def in_fresh_process(code: str) -> tuple[float, float]:
    """The `seconds` that `code` sets, and the peak memory in MB. Not for Windows."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        [sys.executable, "-Wignore", "-c", code + _PEAK],
        env=environment,
        stdout=subprocess.PIPE,
        check=True,
    )
    seconds, megabytes = json.loads(done.stdout.splitlines()[-1])
    return seconds, megabytes


def show(
    what: str,
    values: float | np.ndarray,
    unit: str = "",
    *,
    least: float | None = None,
    most: float | None = None,
) -> None:
    """Print a figure, or the median and range of several, and whether any target is met."""
    value, target = np.median(values), ""
    if least is not None:
        target = f"at least {least:g}: {'met' if value >= least else 'MISSED'}"
    if most is not None:
        target = f"at most {most:g}: {'met' if value <= most else 'MISSED'}"
    span = f"({_figure(np.min(values))} to {_figure(np.max(values))})" * (np.size(values) > 1)
    print(f"  {what:<62}{_figure(value):>8} {unit:<6}{span:<20}{target}".rstrip(), flush=True)


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
