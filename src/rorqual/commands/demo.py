"""`demo`: the assessment of the bundled bowhead stock."""

from rorqual.commands.assess import assess
from rorqual.inputs.examples import find_example
from rorqual.results.result import Result


def demo(*, seed: int = 1, threads: int | None = None) -> Result:
    """Assess the Bering-Chukchi-Beaufort bowhead whales, as Punt & Butterworth (1999) did."""
    return assess(find_example("bowhead").settings_file, seed=seed, threads=threads)
