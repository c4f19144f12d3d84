"""`demo`: the assessment of the bundled bowhead stock."""

from rorqual.analyses.assessment.assess import assess
from rorqual.analyses.example import find_example
from rorqual.results.result import Result


def demo(*, seed: int = 1, threads: int | None = None) -> Result:
    """Assess the bundled bowhead stock, as Punt & Butterworth (1999) did.

    Parameters
    ----------
    seed
        The same seed gives the same numbers, on any threads or workers.
    threads
        How many threads to use. By default, one a core.
    """
    return assess(find_example("bowhead").settings_file, seed=seed, threads=threads)
