"""Process error and mortality events beside Romero et al. (2022), exact answers and a prototype."""

import rorqual
from made_up_stock import changed
from published.humpback_comparison import OUTSIDE
from published.targets import join_published

TITLE = "Process error and mortality events"
NOTES = """\
The 120 rows of `right`, `right-wide`, `right-2004` and `right-low` whose source is a run of Romero
et al. (2022), Sci. Rep. 12: 3324, are published: they are the authors' archived results for
south-west Atlantic right whales. The 42 rows of `walk`, `walk-index` and `gray-fixed` are exact:
from normal algebra, quadrature and a grid filter. The other rows come from a separate program,
written to try the method out. The priors for gray whales are ours, and their catches from 2011 on
are assumed.
Each run has an effective sample size of 10,000. The tables cannot ship with Rorqual, so this
comparison runs only where `RORQUAL_OUTSIDE_DATA` names a folder that holds `gray-whale/` and
`right-whale/`."""
SHOWN = (
    "case in ['right', 'walk', 'gray', 'gray-full'] and statistic in ['median', 'value'] "
    "and quantity in ['max_growth_rate', 'K', 'process_sd', 'depletion_2021', 'log_evidence']"
)

ESS = 10_000
_VARIANCE = 6.506055e-5


def _uniform(low, high, **more):
    return {"uniform": [low, high], **more}


def _gray(folder):
    return {
        "name": "Gray whales",
        "year": 2025,
        "report_years": [1998, 2001, 2013, 2016, 2025, 2030],
        "catches": {
            "recorded": {"file": str(folder / "catches.csv")},
            "assumed": {"file": str(folder / "catches-assumed.csv")},
        },
        "model": {"type": "logistic", "start_year": 1968},
        "parameters": {
            "max_growth_rate": _uniform(0, 0.15),
            "msyl": 0.6,
            "K": _uniform(10_000, 70_000),
            "abundance": _uniform(5000, 20_000, year=1968),
            "process_sd": _uniform(0, 0.3),
        },
        "data": {"counts": {"type": "abundance", "file": str(folder / "abundance.csv")}},
    }


def _right(folder):
    table = {"file": str(folder / "catches.csv"), "between": ["low", "high"]}
    later = table | {"fraction": "early"}
    return {
        "name": "Right whales",
        "year": 2021,
        "report_years": [1830, 1900, 2021, 2030],
        "catches": {
            "early": table | {"last_year": 1770},
            "open-boat": later
            | {"first_year": 1771, "last_year": 1850, "multiplier": {"normal": [1.6, 0.04]}},
            "late": later | {"first_year": 1851, "multiplier": {"normal": [1.09, 0.04]}},
        },
        "model": {"type": "logistic"},
        "parameters": {
            "max_growth_rate": _uniform(0, 0.11),
            "msyl": _uniform(0.5, 0.8),
            "abundance": _uniform(100, 10_000, year=2019),
            "process_variance": _uniform(_VARIANCE, 10 * _VARIANCE),
        },
        "data": {
            "count": {"type": "abundance", "year": 2010, "estimate": 4245, "se": 245},
            "index": {
                "type": "abundance",
                "file": str(folder / "index.csv"),
                "correlation": {"file": str(folder / "index-correlation.csv")},
                "bias": "free",
            },
            "haplotypes": {"type": "minimum", "haplotypes": 24},
        },
    }


def cases(outside=OUTSIDE):
    """The settings of each case, pointing at the tables."""
    for name in ("gray-whale", "right-whale"):
        if not (outside / name).is_dir():
            raise FileNotFoundError(f"{outside / name} is absent")
    gray, right = _gray(outside / "gray-whale"), _right(outside / "right-whale")
    extra_cv = {"data.counts.additional_cv": _uniform(0, 0.35)}
    walk = changed(
        gray,
        {
            "parameters.max_growth_rate": 0,
            "parameters.K": 1e6,
            "parameters.abundance": {"lognormal": [15_000, 0.5], "year": 1968},
            "catches.recorded.multiplier": 0,
            "catches.assumed.multiplier": 0,
        },
    )
    walk_index = {
        "model.start_year": 1999,
        "report_years": [2004, 2019, 2030],
        "parameters.abundance": {"lognormal": [3000, 0.5], "year": 1999},
        "data": {name: right["data"][name] for name in ("count", "index")},
    }
    fixed = {
        "parameters.max_growth_rate": 0.09,
        "parameters.K": 21_000,
        "parameters.abundance": {"fixed": 13_500, "year": 1968},
        "parameters.process_sd": 0.14,
    }
    events = {
        "first": {"years": [1999, 2000], "mortality": _uniform(0, 0.5)},
        "second": {"first_year": 2019, "last_year": 2022, "mortality": _uniform(0, 0.5)},
    }
    full = changed(gray, extra_cv | {"events": events})
    aged = changed(
        gray,
        {
            "model.type": "age-structured",
            "model.max_age": 15,
            "parameters.max_growth_rate": None,
            "parameters.msyl": None,
            "parameters.z": 2.39,
            "parameters.max_pregnancy_rate": _uniform(0.3, 0.6),
            "parameters.adult_survival": _uniform(0.95, 0.995),
            "parameters.juvenile_survival": 0.8,
            "parameters.age_at_maturity": 8,
            "parameters.age_at_recruitment": 5,
        },
    )
    births = changed(aged, extra_cv | {"parameters.process_sd": None, "parameters.birth_sd": 0.5})
    calves = {
        "type": "abundance",
        "file": str(outside / "gray-whale" / "calves.csv"),
        "component": "calves",
    }
    forwards = {"parameters.abundance": None, "parameters.K": {"loguniform": [20_000, 200_000]}}
    return {
        "walk": walk,
        "walk-index": changed(walk, walk_index),
        "gray-fixed": changed(gray, fixed),
        "gray": gray,
        "gray-events": changed(full, {"parameters.process_sd": None}),
        "gray-full": full,
        "gray-age": aged,
        "gray-births": births,
        "gray-calves": changed(
            births, {"parameters.birth_sd": _uniform(0, 1.5), "data.calves": calves}
        ),
        "right": right,
        "right-wide": changed(
            right, {"parameters.process_variance": _uniform(_VARIANCE, 100 * _VARIANCE)}
        ),
        "right-2004": changed(right, {"parameters.abundance.year": 2004}),
        "right-low": changed(right, {"catches.early.fraction": 0}),
        "right-forwards": changed(right, forwards),
    }


def beside_the_rows(summaries):
    """The rows of the cases that `summaries` holds."""

    def ours(case, quantity, statistic):
        if case not in summaries:
            return None
        if quantity == "log_evidence":
            return summaries[case]["diagnostics"][quantity]
        found = summaries[case].get("posterior", summaries[case])[quantity]
        return found if statistic == "value" else found[statistic]

    compared = join_published("process-error.csv", ours)
    return compared[compared["case"].isin(list(summaries))]


def summaries_of(case, settings):
    """That of the case and, for `gray`, the options of its projection as cases of their own."""
    assessed = rorqual.assess(settings, ess=ESS)
    found = {case: assessed.summary}
    if case == "gray":
        options = rorqual.project(assessed, catch=[400], years=20).summary["options"]
        found |= {f"gray-project-{catch}": options[catch] for catch in ("0", "400")}
    return found


def compare():
    found = (summaries_of(case, settings) for case, settings in cases().items())
    return beside_the_rows({name: summary for each in found for name, summary in each.items()})
