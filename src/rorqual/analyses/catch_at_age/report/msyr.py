"""The result and report of a fit of MSYR to recruitment."""

from collections.abc import Mapping, Sequence

import pandas as pd

from rorqual.analyses.catch_at_age.method.msyr.analysis import Analysis
from rorqual.analyses.catch_at_age.method.msyr.model import Recruitment
from rorqual.analyses.catch_at_age.report.labels import in_figures, labels_for
from rorqual.analyses.catch_at_age.report.methods import ADAPT_PAPER, MSYR_PAPER, msyr_methods
from rorqual.results import precision
from rorqual.results.blocks import Plot, Report, Section, Table
from rorqual.results.numbers import number, percent
from rorqual.results.result import Result

Tables = Mapping[str, pd.DataFrame]

_MOST_MINIMA = 10


def msyr_result(
    analysis: Analysis,
    series: Recruitment,
    inputs: Tables,
    assumed: Sequence[str],
    notes: Sequence[str],
    warnings: Sequence[str],
) -> Result:
    """`series` holds every recruitment, fitted or not."""
    fit = analysis.fit
    summary = {
        "estimates": analysis.statistics,
        "natural_mortality": fit.mortality,
        "assumed": list(assumed),
        "diagnostics": {
            "converged": fit.converged,
            "on_bound": fit.on_bound,
            "parameters": fit.point.size,
            "starts": analysis.job.effort.starts,
            "starts_at_best": fit.reached[0],
            **precision.precision_summary(analysis.precision),
        },
    }
    catch = fit.model.catches.sum(axis=(1, 2))
    tables = {
        "recruitment": _recruitment(analysis, series),
        "trajectory": pd.DataFrame({"year": fit.model.years, **fit.trajectory(), "catch": catch}),
        "minima": _minima(analysis),
        **precision.precision_tables(analysis.precision),
    }
    report = _report(analysis, tables, assumed, notes)
    warnings = [*analysis.warnings, *warnings]
    return Result("msyr", summary, warnings=warnings, tables=tables, inputs=inputs, report=report)


def _recruitment(analysis: Analysis, series: Recruitment) -> pd.DataFrame:
    frame = precision.series_frame(analysis.statistics, "recruits")
    frame = frame.rename(columns={"recruits": "predicted"})
    observed = frame["year"].map(dict(zip(series.years, series.recruits, strict=True)))
    fitted = frame["year"].isin(analysis.job.model.fitted.years)
    return frame.assign(observed=observed, residual=observed - frame["predicted"], fitted=fitted)


def _minima(analysis: Analysis) -> pd.DataFrame:
    fit, rows = analysis.fit, []
    for minimum, starts in enumerate(fit.reached[:_MOST_MINIMA]):
        estimates = fit.estimates(analysis.job.wanted, minimum)
        shown = {k: v for k, v in estimates.items() if k == "msyr_mature" or k.endswith("_k1")}
        search = {"starts": starts, "converged": bool(fit.minima.converged[minimum])}
        rows.append(shown | {"neg_log_lik": fit.neg_log_liks[minimum]} | search)
    return pd.DataFrame(rows)


def _report(
    analysis: Analysis, tables: Tables, assumed: Sequence[str], notes: Sequence[str]
) -> Report:
    statistics = analysis.statistics
    labels = labels_for(statistics)
    main = ["msyr_mature", "msyr_1plus", *(name for name in statistics if name.endswith("_k1"))]
    later = [name for name in statistics if name.startswith(("mature_", "n_1plus", "recruit_"))]
    shown = dict.fromkeys([*main, "k1_1plus", *later, *analysis.precision.profiles, "sigma"])
    key = precision.key_table(statistics, shown, labels, in_figures)
    highlights = {labels[name]: in_figures(name, statistics[name]["estimate"]) for name in main[:4]}
    sentences = [
        _finding(analysis),
        precision.bootstrap_count(analysis.precision),
        precision.assumed_sentence(assumed),
    ]
    ends = tables["minima"]
    ends = ends.assign(msyr_mature=[percent(rate, 1) for rate in ends["msyr_mature"]])
    minima = Table(ends.rename(columns=labels), "Where the searches ended, best first.")
    by_year = Table(tables["recruitment"], "By year.", folded=True)
    return Report(
        " ".join(filter(None, sentences)),
        sections=[
            Section("Fit to recruitment", [Plot("recruitment"), by_year]),
            precision.estimates_section(key, analysis.precision),
            *precision.assumed_sections(assumed),
            Section("The stock", [Plot("trajectory")]),
            Section("Local minima", [minima]),
            Section("How the tables were read", list(notes)),
        ],
        methods=msyr_methods(analysis),
        references=[MSYR_PAPER, *[ADAPT_PAPER] * (analysis.job.from_adapt is not None)],
        labels=labels,
        highlights=highlights,
        terminal=[key],
        compared=[*main[:3], "sigma"],
    )


def _finding(analysis: Analysis) -> str:
    model, statistics = analysis.job.model, analysis.statistics
    mature, ends = statistics["msyr_mature"], precision.interval_90(statistics["msyr_mature"])
    spread = ""
    if ends is not None:
        spread = f" (90% {ends[2]} interval {percent(ends[0], 1)} to {percent(ends[1], 1)})"
    finding = (
        f"MSYR is {'estimated' if model.estimates_msyr else 'fixed'} at "
        f"{percent(mature['estimate'], 1)} of the mature whales{spread}, or "
        f"{percent(statistics['msyr_1plus']['estimate'], 1)} of those aged 1 and over."
    )
    if not analysis.fit.converged:
        finding = f"The fit did not converge. {finding}"
    if len(model.knots) > 1:
        ratio = number(statistics["k2_over_k1"]["estimate"])
        finding += (
            f" Carrying capacity in {model.knots[1]} is {ratio} times that in {model.knots[0]}."
        )
    if analysis.job.from_adapt is None:
        finding += " Errors and intervals take mortality as known, and recruitments as independent."
    return finding
