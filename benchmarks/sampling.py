"""The bowhead assessment against the same job in plain C, on one thread (bowhead_sir.c)."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import bowhead_cases as cases
from measuring import show

from rorqual.assessment.model import StockModel
from rorqual.assessment.posterior import Posterior, sample_posterior

DRAWS, ESS = 250_000, 50_000
_FLAGS = ["-O3", "-march=native", "-ffast-math", "-fno-finite-math-only"]


def run_baseline() -> dict[str, float]:
    """The faster of two runs."""
    with tempfile.TemporaryDirectory() as folder:
        program, source = Path(folder, "baseline"), Path(__file__).with_name("bowhead_sir.c")
        subprocess.run(["cc", *_FLAGS, source, "-lm", "-o", program], check=True)
        runs = [subprocess.check_output([program, cases.CATCHES, str(DRAWS)]) for _ in range(2)]
    return min(map(json.loads, runs), key=lambda run: run["seconds"])


def fastest(model: StockModel, repeats: int = 7, **options: Any) -> Posterior:
    runs = (sample_posterior(model, **options) for _ in range(repeats))
    return min(runs, key=lambda run: run.sampling_seconds)


def main() -> None:
    baseline = run_baseline()
    show(f"Baseline, {DRAWS:,} prior draws", baseline["seconds"], "s")
    show("Baseline, effective draws", baseline["ess"])
    reference, general = cases.model_of(cases.settings()), cases.model_of(cases.general())
    for threads, on in ((2, "2 threads"), (1, "1 thread")):
        targets = (40, 100, 4) if threads == 2 else (None, None, None)
        plain = fastest(reference, draws=DRAWS, threads=threads)
        ratio = baseline["seconds"] / plain.sampling_seconds
        show(f"The same prior draws, {on}", ratio, "times", least=targets[0])
        adaptive = fastest(reference, ess=ESS, threads=threads)
        rate = adaptive.sample.ess() / adaptive.sampling_seconds
        ratio = rate * baseline["seconds"] / baseline["ess"]
        show(f"Effective draws a second at --ess {ESS}, {on}", ratio, "times", least=targets[1])
        full = fastest(general, 3, draws=DRAWS, threads=threads)
        ratio = baseline["seconds"] / full.sampling_seconds
        show(f"Ogives, plus group and catches by sex, {on}", ratio, "times", least=targets[2])
    show("Our effective draws from the same prior draws", plain.sample.ess())
    for name, values in {
        "Forwards": cases.settings("forwards"),
        "Ten surveys with a CV of 1%": cases.with_surveys(10, 0.01),
        "Both": cases.with_surveys(10, 0.01, "forwards"),
    }.items():
        model = cases.model_of(values)
        starved = sample_posterior(model, draws=DRAWS, threads=2).sample.ess()
        show(f"{name}: effective draws in {DRAWS:,} plain ones", starved)
        show(f"{name}: to 5,000 effective", fastest(model, 3, threads=2).sampling_seconds, "s")
