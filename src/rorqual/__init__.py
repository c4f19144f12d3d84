"""Whale stock assessment and catch limits.

Each command has a function of the same name (`yield_curve` for `yield`), which returns a `Result`:

    result = rorqual.assess("bowhead.toml")
    result.summary["posterior"]["K"]["median"]
    result.save("results/bowhead")
"""

import importlib
from typing import TYPE_CHECKING

from rorqual.errors import InputError
from rorqual.version import VERSION as __version__

if TYPE_CHECKING:
    from rorqual.commands.allocate import allocate
    from rorqual.commands.assess import assess
    from rorqual.commands.audit import audit
    from rorqual.commands.check import check
    from rorqual.commands.demo import demo
    from rorqual.commands.example import example
    from rorqual.commands.fit import fit
    from rorqual.commands.hit import hit
    from rorqual.commands.index import index
    from rorqual.commands.init import init
    from rorqual.commands.limit import limit
    from rorqual.commands.msyr import msyr
    from rorqual.commands.power import power
    from rorqual.commands.prewhaling import prewhaling
    from rorqual.commands.project import project
    from rorqual.commands.selectivity import selectivity
    from rorqual.commands.simulate import simulate
    from rorqual.commands.trend import trend
    from rorqual.commands.trial import trial
    from rorqual.commands.vpa import vpa
    from rorqual.commands.yield_curve import yield_curve
    from rorqual.results.loading import load
    from rorqual.results.result import Result

__all__ = [
    "InputError",
    "Result",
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
    "selectivity",
    "simulate",
    "trend",
    "trial",
    "vpa",
    "yield_curve",
]

_ELSEWHERE = {"load": "rorqual.results.loading", "Result": "rorqual.results.result"}

if not TYPE_CHECKING:  # so that a type checker still notices a misspelt name

    def __getattr__(name: str) -> object:
        """Import each function on first use, which keeps `import rorqual` instant."""
        if name not in __all__:
            raise AttributeError(f"module 'rorqual' has no attribute {name!r}")
        module = importlib.import_module(_ELSEWHERE.get(name, f"rorqual.commands.{name}"))
        globals()[name] = getattr(module, name)
        return globals()[name]


def __dir__() -> list[str]:
    return __all__
