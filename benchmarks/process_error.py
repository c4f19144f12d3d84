"""Gray and right whales with process error, whose tables cannot ship with Rorqual."""

from functools import partial

from baseline import shares_of_baseline
from measuring import in_fresh_process, show

import rorqual
from published.process_error_comparison import cases

ESS = 10_000
_TARGETS = {"gray": 0.1, "right": 1.0}
_FRESH = """
import time, process_error
began = time.perf_counter()
process_error.assess("{name}", {ess})
seconds = time.perf_counter() - began
"""


def assess(name: str, ess: int = ESS) -> None:
    rorqual.assess(cases()[name], ess=ess, threads=2)


def main() -> None:
    try:
        shares = shares_of_baseline({name: partial(assess, name) for name in _TARGETS})
    except FileNotFoundError as error:
        print(f"  Skipped: {error}. Set RORQUAL_OUTSIDE_DATA.")
        return
    for name, target in _TARGETS.items():
        show(f"{name}, to {ESS:,} effective draws, over the baseline", shares[name], most=target)
        few, many = (in_fresh_process(_FRESH.format(name=name, ess=n)) for n in (ESS, 10 * ESS))
        show(f"{name}, ten times the draws: peak memory", many[1] / few[1], "times", most=1.5)
