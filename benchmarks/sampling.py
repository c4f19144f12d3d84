"""The bowhead assessment against the same job in plain C, on one thread (bowhead_sir.c)."""

import json
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import bowhead_cases as cases
from measuring import show

from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.posterior import Posterior, sample_posterior

DRAWS, ESS = 250_000, 50_000
_TURNS = 4
_FLAGS = ["-O3", "-march=native", "-ffast-math", "-fno-finite-math-only"]


def build_baseline(folder: str) -> Path:
    program, source = Path(folder, "baseline"), Path(__file__).with_name("bowhead_sir.c")
    subprocess.run(["cc", *_FLAGS, source, "-lm", "-o", program], check=True)
    return program


def fastest(model: StockModel, repeats: int, **options: Any) -> Posterior:
    runs = (sample_posterior(model, **options) for _ in range(repeats))
    return min(runs, key=lambda run: run.sampling_seconds)


def race() -> None:
    """The programs take turns, so that a busy spell cannot fall on one alone. Each has its best."""
    reference, general = cases.model_of(cases.settings()), cases.model_of(cases.general())
    baselines, ours = [], defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        command = [build_baseline(folder), cases.CATCHES, str(DRAWS)]
        for _ in range(_TURNS):
            baselines.append(json.loads(subprocess.check_output(command)))
            for threads in (2, 1):
                plain = fastest(reference, 3, draws=DRAWS, threads=threads)
                adaptive = fastest(reference, 2, ess=ESS, threads=threads)
                full = fastest(general, 1, draws=DRAWS, threads=threads)
                ours["plain", threads].append(1 / plain.sampling_seconds)
                ours["adaptive", threads].append(adaptive.sample.ess() / adaptive.sampling_seconds)
                ours["general", threads].append(1 / full.sampling_seconds)
    seconds, ess = min(run["seconds"] for run in baselines), baselines[0]["ess"]
    show(f"Baseline, {DRAWS:,} prior draws", seconds, "s")
    show("Baseline, effective draws", ess)
    show("Our effective draws from as many prior draws", plain.sample.ess())
    for case, what, scale, target in (
        ("plain", "The same prior draws", seconds, 40),
        ("adaptive", f"Effective draws a second at --ess {ESS}", seconds / ess, 100),
        ("general", "Ogives, plus group and catches by sex", seconds, 4),
    ):
        show(f"{what}, 2 threads", scale * max(ours[case, 2]), "times", least=target)
        show(f"{what}, 1 thread", scale * max(ours[case, 1]), "times")


def mortality() -> None:
    """Density dependence in mortality rules out the recursion, as ogives do."""
    models = [cases.model_of(values) for values in (cases.on_mortality(), cases.general())]
    for what, size in (
        ("the same prior draws", {"draws": DRAWS}),
        ("--ess 20000", {"ess": 20_000}),
    ):
        turns = [
            [fastest(model, 1, threads=2, **size).sampling_seconds for model in models]
            for _ in range(_TURNS)
        ]
        ours, general = map(min, zip(*turns, strict=True))
        show(f"On mortality over the general path's time, {what}", ours / general, "times", most=2)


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
        show(f"{name}: to 5,000 effective", fastest(model, 3, threads=2).sampling_seconds, "s")
