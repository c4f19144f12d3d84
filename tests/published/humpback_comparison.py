"""The logistic model and its average beside Zerbini et al. (2019)."""

import os
import re
import tomllib
from pathlib import Path

import rorqual
from published.targets import DATA, join_published

TITLE = "Humpback assessment and model average"
NOTES = """\
Ten scenarios of the generalised logistic model for western South Atlantic humpback whales,
and the average of nine of them by the published rule, beside the archived runs of Zerbini et al.
(2019), R. Soc. Open Sci. 6: 190368. The stock file is `tests/published/data/humpback.toml`. The
authors' tables cannot ship with Rorqual, so this comparison runs only where `RORQUAL_OUTSIDE_DATA`
names a folder that holds them in `humpback/`."""
SHOWN = (
    "case in ['reference', 'model-average'] and statistic == 'median' "
    "and quantity in ['rmax', 'K', 'Nmin', 'status2019']"
)

ESS = 20_000
OUTSIDE = Path(os.environ.get("RORQUAL_OUTSIDE_DATA", DATA.parents[3] / "shared" / "outside"))
_OUR_NAMES = {
    "rmax": "max_growth_rate",
    "Nmin": "min_abundance",
    "max_depletion": "min_depletion",
    "theta": "catch_fraction_early",
    r"N(\d+)": r"abundance_\1",
    r"status(\d+)": r"depletion_\1",
    r"q_(\w+)": r"best_bias_\1",  # the authors plug in each draw's best catchability
}


def stock_settings(outside=OUTSIDE):
    """The stock file, pointing at the authors' tables."""
    folder = outside / "humpback"
    if not folder.is_dir():
        raise FileNotFoundError(f"{folder} is absent")
    text = (DATA / "humpback.toml").read_text(encoding="utf-8")
    return tomllib.loads(text.replace('file = "', f'file = "{folder.as_posix()}/'))


def assess_all(outside=OUTSIDE, seed=1):
    settings = stock_settings(outside)
    averaged = ["reference", *(name for name in settings["scenarios"] if name != "haplotypes-54")]
    return rorqual.assess(
        settings,
        all_scenarios=True,
        average=averaged,
        average_rule="zerbini-2019",
        ess=ESS,
        seed=seed,
    )


def beside_the_archive(result):
    summaries = {**result.summary["scenarios"], "model-average": result.summary}

    def ours(case, quantity, statistic):
        for theirs, name in _OUR_NAMES.items():
            if found := re.fullmatch(theirs, quantity):
                return summaries[case]["posterior"][found.expand(name)][statistic]
        return summaries[case]["posterior"][quantity][statistic]

    return join_published("humpback.csv", ours)


def compare():
    return beside_the_archive(assess_all())
