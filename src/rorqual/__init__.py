"""Whale stock assessment and catch limits.

Each command has a function of the same name (`yield_curve` for `yield`), which returns a `Result`:

    result = rorqual.assess("bowhead.toml")
    result.summary["posterior"]["K"]["median"]
    result.save("results/bowhead")
"""

import importlib
from typing import TYPE_CHECKING

from rorqual.errors import InputError, ResultWarning
from rorqual.homes import MODULES
from rorqual.version import VERSION as __version__

if TYPE_CHECKING:
    from rorqual.analyses.allocation.allocate import allocate
    from rorqual.analyses.assessment.assess import assess
    from rorqual.analyses.assessment.check import check
    from rorqual.analyses.assessment.demo import demo
    from rorqual.analyses.assessment.init import init
    from rorqual.analyses.audit.audit import audit
    from rorqual.analyses.catch_at_age.msyr import msyr
    from rorqual.analyses.catch_at_age.vpa import vpa
    from rorqual.analyses.catch_limits.limit import limit
    from rorqual.analyses.example import example
    from rorqual.analyses.hitter_fitter.fit import fit
    from rorqual.analyses.hitter_fitter.hit import hit
    from rorqual.analyses.prewhaling.prewhaling import prewhaling
    from rorqual.analyses.projection.project import project
    from rorqual.analyses.report import report
    from rorqual.analyses.selectivity.selectivity import selectivity
    from rorqual.analyses.simulation.simulate import simulate
    from rorqual.analyses.surveys.index import index
    from rorqual.analyses.surveys.power import power
    from rorqual.analyses.surveys.trend import trend
    from rorqual.analyses.trials.trial import trial
    from rorqual.analyses.yields.yield_curve import yield_curve
    from rorqual.results.loading import load
    from rorqual.results.result import Result
    from rorqual.web.serve import serve

__all__ = [
    "InputError",
    "Result",
    "ResultWarning",
    "__version__",
    "allocate",
    "assess",
    "audit",
    "check",
    "demo",
    "example",
    "fit",
    "hit",
    "index",
    "init",
    "limit",
    "load",
    "msyr",
    "power",
    "prewhaling",
    "project",
    "report",
    "selectivity",
    "serve",
    "simulate",
    "trend",
    "trial",
    "vpa",
    "yield_curve",
]

if not TYPE_CHECKING:  # so that a type checker still notices a misspelt name

    def __getattr__(name: str) -> object:
        """Import each function on first use, which keeps `import rorqual` instant."""
        if name not in __all__:
            raise AttributeError(f"module 'rorqual' has no attribute {name!r}")
        module = importlib.import_module(f"rorqual.{MODULES[name]}")
        from rorqual.boundary import public

        found = getattr(module, name)
        globals()[name] = found if isinstance(found, type) else public(found)
        return globals()[name]


def __dir__() -> list[str]:
    return __all__
