"""Time and peak memory of the assessment at ten times the draws, the years and the surveys."""

from measuring import in_fresh_process, show

_RUN = """
import bowhead_cases as cases
import rorqual
runs = [rorqual.assess(cases.{case}, draws={draws}, threads=2) for _ in range({repeats})]
seconds = min(run.summary["diagnostics"]["sampling_seconds"] for run in runs)
"""


def measure(case: str, draws: int = 250_000) -> tuple[float, float]:
    """Memory is that of a whole assessment, trajectories included."""
    seconds, _ = in_fresh_process(_RUN.format(case=case, draws=draws, repeats=3))
    return seconds, in_fresh_process(_RUN.format(case=case, draws=draws, repeats=1))[1]


def compare(what: str, small: tuple[float, float], large: tuple[float, float]) -> None:
    show(f"Ten times the {what}: time", large[0] / small[0], "times", most=11)
    show(f"Ten times the {what}: peak memory", large[1] / small[1], "times", most=1.5)


def main() -> None:
    many = measure("settings()", 2_500_000)
    show("Peak memory for 2,500,000 draws", many[1], "MB", most=500)
    reference = measure("settings()")
    compare("draws (2,500,000)", reference, many)
    compare("years (1,500)", reference, measure("ten_times_the_years()"))
    surveys = [measure(f"with_surveys({count}, 0.3)") for count in (20, 200)]
    compare("surveys (200)", *surveys)
