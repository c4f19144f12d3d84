"""The yardstick of the benchmarks: the bowhead assessment in plain C, on one thread."""

import json
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
from bowhead_cases import CATCHES
from measuring import in_turns, seconds_of

DRAWS = 250_000
_FLAGS = ["-O3", "-march=native", "-ffast-math", "-fno-finite-math-only"]


@contextmanager
def baseline() -> Iterator[Callable[[], dict[str, float]]]:
    """A function that runs bowhead_sir.c, and returns its `seconds` and its `ess`."""
    with tempfile.TemporaryDirectory() as folder:
        program, source = Path(folder, "baseline"), Path(__file__).with_name("bowhead_sir.c")
        subprocess.run(["cc", *_FLAGS, source, "-lm", "-o", program], check=True)
        yield lambda: json.loads(subprocess.check_output([program, CATCHES, str(DRAWS)]))


def shares_of_baseline(works: Mapping[str, Callable[[], object]]) -> dict[str, np.ndarray]:
    """The time of each work, once warm, over that of the baseline in the same turn."""
    for work in works.values():
        work()
    with baseline() as program:
        measures = {name: partial(seconds_of, work) for name, work in works.items()}
        found = in_turns({"baseline": lambda: program()["seconds"], **measures})
    return {name: found[name] / found["baseline"] for name in works}
