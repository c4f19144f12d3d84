import numpy as np
import pandas as pd
import pytest

from rorqual.results import figures
from rorqual.results.arrays import draws_group
from rorqual.results.blocks import Figure, Panels, Plot, Report, Section, Table
from rorqual.results.result import Result
from rorqual.results.style import bands, estimates_with_intervals, reference_line


def trajectory(result):
    group, name = result.arrays.groups["posterior"], result.summary["name"]
    years, size = group["year"][1], result.summary["posterior"]["K"]["median"]
    low, middle, high = np.quantile(group["trajectory"][1][0], [0.05, 0.5, 0.95], axis=0)

    def draw(axes):
        bands(axes, years, middle, (low, high), label=name, interval_labels=["90% interval"])
        estimates_with_intervals(axes, [1990], [size], [0.8 * size], [1.2 * size], label="Survey")
        reference_line(axes, y=0.6 * size, label="MSYL")
        axes.set(xlabel="Year", ylabel="Whales")

    return Figure(draw, name)


def histograms(result):
    def draw(axes):
        axes.hist(result.draws["K"], 20, histtype="stepfilled")
        axes.set(xscale="log", xlabel=result.summary["name"])

    return Panels([Figure(draw, result.summary["name"])] * 2, result.summary["name"])


def made_up_result(name="Made-up whales", size=14_000.0, *, bayesian=True, warnings=()):
    """A result with one of everything, in which `name` stands wherever a user's text can."""
    years = np.arange(1850, 2001)
    draws = np.random.default_rng(1).lognormal(np.log(size), 0.1, 200)
    paths = draws[:, None] * (1 - 0.8 * np.exp(-(((years - 1910) / 40) ** 2)))
    middle = np.median(paths, axis=0)
    statistics = {"median": size, "q5": 0.9 * size, "q95": 1.2 * size, "mcse": np.nan}
    estimates = {"K": statistics, name: {"median": 0.0319, "q5": 0.01, "q95": 0.05}}
    table = pd.DataFrame({"year": years[:4], "median": middle[:4], name: name})
    blocks = [name, *[Plot("trajectory"), Plot("histograms")] * bayesian, Table(table, name)]
    group = draws_group({"K": draws}, {"trajectory": ("year", paths)}, {"year": years})
    return Result(
        "assess" if bayesian else "fit",
        {"name": name, "posterior" if bayesian else "estimates": estimates},
        warnings=warnings,
        tables={"trajectory": table},
        arrays={"posterior": group} if bayesian else None,
        inputs={name: pd.DataFrame({"year": [1850, 1851], "catch": [1067.25, 0]})},
        report=Report(
            f"{name} numbered about {size:,.0f} before whaling.",
            [Section(name, blocks)],
            methods=name,
            references=[name],
            labels={"K": "Carrying capacity"},
            highlights={name: name, "Depletion": "64%"},
        ),
    )


@pytest.fixture
def make_result(monkeypatch):
    """Made-up results, whose figures stand in for those of a subject."""
    own = {"trajectory": trajectory, "histograms": histograms}
    monkeypatch.setattr(
        figures,
        "makers",
        lambda r: figures.comparison_figures(r) if r.scenarios else own if r.arrays else {},
    )
    return made_up_result
