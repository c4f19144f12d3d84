"""The bowhead assessment against the same job in plain C, on one thread (bowhead_sir.c)."""

from functools import partial
from statistics import median
from typing import Any

import bowhead_cases as cases
from baseline import DRAWS, baseline
from measuring import in_turns, show

from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.posterior import sample_posterior

ESS = 50_000


def seconds(model: StockModel, **options: Any) -> float:
    return sample_posterior(model, **options).sampling_seconds


def effective_rate(model: StockModel, threads: int) -> float:
    found = sample_posterior(model, ess=ESS, threads=threads)
    return found.sample.ess() / found.sampling_seconds


def race() -> None:
    reference, general = cases.model_of(cases.settings()), cases.model_of(cases.general())
    with baseline() as program:
        measures = {"baseline": lambda: program()["seconds"]}
        for threads in (2, 1):
            measures |= {
                f"plain {threads}": partial(seconds, reference, draws=DRAWS, threads=threads),
                f"rate {threads}": partial(effective_rate, reference, threads),
                f"general {threads}": partial(seconds, general, draws=DRAWS, threads=threads),
            }
        ess, found = program()["ess"], in_turns(measures)
    base = found["baseline"]
    show(f"Baseline, {DRAWS:,} prior draws", base, "s")
    show("Baseline, effective draws", ess)
    ours = sample_posterior(reference, draws=DRAWS).sample.ess()
    show("Our effective draws from as many prior draws", ours)
    for threads, on in ((2, "2 threads"), (1, "1 thread")):
        show(f"The same prior draws, {on}", base / found[f"plain {threads}"], "times")
        rate = found[f"rate {threads}"] * base / ess
        show(f"Effective draws a second at --ess {ESS}, {on}", rate, "times")
        general_path = base / found[f"general {threads}"]
        show(f"Ogives, plus group and catches by sex, {on}", general_path, "times")


def mortality() -> None:
    """Density dependence in mortality rules out the recursion, as ogives do."""
    models = {"mortality": cases.on_mortality(), "general": cases.general()}
    for what, size in (
        ("the same prior draws", {"draws": DRAWS}),
        ("--ess 20000", {"ess": 20_000}),
    ):
        found = in_turns(
            {
                name: partial(seconds, cases.model_of(values), threads=2, **size)
                for name, values in models.items()
            }
        )
        ratio = found["mortality"] / found["general"]
        show(f"On mortality over the general path's time, {what}", ratio, "times", most=2)


def main() -> None:
    race()
    mortality()
    for name, values in {
        "Forwards": cases.settings("forwards"),
        "Ten surveys with a CV of 1%": cases.with_surveys(10, 0.01),
        "Both": cases.with_surveys(10, 0.01, "forwards"),
    }.items():
        model = cases.model_of(values)
        starved = sample_posterior(model, draws=DRAWS, threads=2).sample.ess()
        show(f"{name}: effective draws in {DRAWS:,} plain ones", starved)
        show(
            f"{name}: to 5,000 effective", median(seconds(model, threads=2) for _ in range(3)), "s"
        )
