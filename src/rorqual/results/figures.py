"""The figures of a result, by name, made from nothing but what the result stores.

Each subject's `report/figures.py` has `figures(result)`, which gives a maker for each figure that
applies to that result. For a comparison of scenarios it may have `comparison_figures(result)`.
"""

import importlib
from collections.abc import Callable, Mapping
from importlib.util import find_spec
from typing import Any, TypeAlias

from rorqual.errors import InputError
from rorqual.homes import MODULES
from rorqual.results.blocks import Figure, Panels
from rorqual.results.comparison_figures import comparison_figures
from rorqual.results.contents import Contents

Drawing: TypeAlias = Figure | Panels
Maker: TypeAlias = Callable[[Contents], Drawing]

NOT_STORED = "these results were saved by version 1.0, without the numbers behind"


def figures_module(analysis: str) -> Any:
    """The subject is found by the analysis's name, as that is all that a loaded result knows."""
    function = MODULES.get("yield_curve" if analysis == "yield" else analysis, "")
    module = "data_figures" if analysis == "check" else "figures"
    name = f"rorqual.{function.rpartition('.')[0]}.report.{module}"
    return importlib.import_module(name) if function and find_spec(name) else None


def makers(result: Contents) -> Mapping[str, Maker]:
    analysis = result.summary["analysis"]
    subject = figures_module(analysis)
    if result.scenarios:
        return getattr(subject, "comparison_figures", comparison_figures)(result)
    return subject.figures(result) if hasattr(subject, "figures") else {}


def figure_names(result: Contents) -> list[str]:
    """The figures that can be drawn."""
    return [name for name, make in makers(result).items() if _can_draw(result, make)]


def lost_figures(result: Contents) -> list[str]:
    """The figures that a fresh result of this kind would have, and this one cannot draw."""
    return [name for name, make in makers(result).items() if not _can_draw(result, make)]


def make_figure(result: Contents, name: str | None) -> Drawing:
    """One figure, by default the first."""
    known = makers(result)
    if isinstance(name, str) and name in known and _can_draw(result, known[name]):
        return known[name](result)
    names = figure_names(result)
    if name is None and names:
        return known[names[0]](result)
    others = f"Its figures are {', '.join(names)}." if names else "It has no figures."
    if name in list(known) or (name is None and known):
        problem = f"{NOT_STORED} this figure. Run the analysis again. {others}"
    else:
        problem = f"this result has no figure {name!r}. {others}" if name else others
    raise InputError(problem, setting="name", choices=names)


def _can_draw(result: Contents, make: Maker) -> bool:
    """Only trying tells whether an older result holds all that a figure needs."""
    if not result._is_bare:
        return True
    from rorqual.results.drawing import figure_for_export

    try:
        figure_for_export(make(result))
    except KeyError:
        return False
    return True
