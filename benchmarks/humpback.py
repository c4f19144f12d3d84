"""The humpback assessment of Zerbini et al. (2019), whose tables cannot ship with Rorqual."""

from statistics import median

from measuring import show

import rorqual
from published.humpback_comparison import stock_settings

ESS = 10_000


def main() -> None:
    try:
        settings = stock_settings()
    except FileNotFoundError as error:
        print(f"  Skipped: {error}. Set RORQUAL_OUTSIDE_DATA.")
        return
    for threads, on in ((2, "2 threads"), (1, "1 thread")):
        runs = [rorqual.assess(settings, ess=ESS, threads=threads).summary for _ in range(3)]
        seconds = median(run["diagnostics"]["sampling_seconds"] for run in runs)
        show(f"The reference case to {ESS:,} effective draws, {on}", seconds, "s", most=2)
