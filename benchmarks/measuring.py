"""How every benchmark times its work and prints a line."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable

# On Linux, getrusage would report the parent's peak if that were higher.
_PEAK = """
import json, pathlib, resource, sys
if sys.platform == "linux":
    peak = 1024 * int(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
else:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps([seconds, peak / 1e6]))
"""


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of several runs, which other programs disturb the least."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def in_fresh_process(code: str) -> tuple[float, float]:
    """The `seconds` that `code` sets, and the peak memory in MB. Not for Windows."""
    environment = os.environ | {"PYTHONPATH": os.path.dirname(__file__)}
    done = subprocess.run(
        [sys.executable, "-c", code + _PEAK], env=environment, stdout=subprocess.PIPE, check=True
    )
    seconds, megabytes = json.loads(done.stdout.splitlines()[-1])
    return seconds, megabytes


def show(
    what: str,
    value: float,
    unit: str = "",
    *,
    least: float | None = None,
    most: float | None = None,
) -> None:
    """Print a figure and, if it has a target, whether it is met."""
    target = ""
    if least is not None:
        target = f"at least {least:g}: {'met' if value >= least else 'MISSED'}"
    if most is not None:
        target = f"at most {most:g}: {'met' if value <= most else 'MISSED'}"
    figure = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    print(f"  {what:<66}{figure:>9} {unit:<7}{target}".rstrip(), flush=True)
