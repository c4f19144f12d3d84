"""The humpback assessment of Zerbini et al. (2019), whose tables cannot ship with Rorqual."""

import sys
from pathlib import Path

from measuring import show

import rorqual

ESS = 10_000


def main() -> None:
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from published.humpback_comparison import stock_settings

    try:
        settings = stock_settings()
    except FileNotFoundError as error:
        print(f"  Skipped: {error}. Set RORQUAL_OUTSIDE_DATA.")
        return
    for threads, on in ((2, "2 threads"), (1, "1 thread")):
        runs = [rorqual.assess(settings, ess=ESS, threads=threads).summary for _ in range(3)]
        seconds = min(run["diagnostics"]["sampling_seconds"] for run in runs)
        show(f"The reference case to {ESS:,} effective draws, {on}", seconds, "s", most=2)
