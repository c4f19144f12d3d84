"""Rules in a user's own files. Each should take a level catch."""

from pathlib import Path

import pytest

import rorqual

TRIAL = """years = 5
replicates = 4
stock = { type = "logistic", depletion = 0.6, msyr = 0.01 }
rules.mine.function = "rules.py:rule"
"""
IN_A_CLASS = (
    "class Policy:\n def __init__(self): self.quota = {}\ndef rule(data): return Policy().quota"
)
WAYS = {
    "in a class": {"rules.py": IN_A_CLASS},
    "in a sibling": {"rules.py": "from quota import rule", "quota.py": IN_A_CLASS},
    "imported late": {
        "rules.py": "def rule(data):\n import quota\n return quota.rule(data)",
        "quota.py": IN_A_CLASS,
    },
}


def mean_catch(summary):
    return summary["estimates"]["mean_catch"]["mean"]


@pytest.mark.parametrize(
    "source",
    [
        "import pandas as pd\ndef rule(data): return pd.Series([8.0, 12.0]).mean()",
        "import logging\nlog = logging.getLogger('r')\ndef rule(data): return log.debug('') or 10",
        "import statsmodels.api as sm\ndef rule(d): return sm.OLS([9, 11], [1, 1]).fit().params[0]",
        "import threading\nlock = threading.Lock()\ndef rule(data):\n with lock: return 10",
    ],
)
def test_a_rule_may_use_any_library(cli, source):
    Path("trial.toml").write_text(TRIAL)
    Path("rules.py").write_text(source)
    assert mean_catch(cli("trial", "trial.toml", "--json", "--no-report").json) == pytest.approx(10)
    assert not list(Path().rglob(".checkpoint"))


@pytest.mark.parametrize("way", WAYS)
def test_an_edited_rule_starts_afresh_and_a_saved_trial_repeats_as_it_was(cli, way):
    def write(quota):
        for name, source in WAYS[way].items():
            Path(name).write_text(source.format(quota))

    Path("trial.toml").write_text(TRIAL)
    write(10)
    rorqual.trial("trial.toml", checkpoint="batches").save("saved", report=False)
    write(500)
    assert mean_catch(rorqual.trial("trial.toml", checkpoint="batches").summary) > 100
    again = rorqual.trial(rorqual.load("saved").restore_inputs("restored"))
    assert mean_catch(again.summary) == pytest.approx(10)


def test_another_command_leaves_a_long_runs_batches(cli):
    Path("trial.toml").write_text(TRIAL + "[scenarios.other]\nyears = 6")
    Path("rules.py").write_text(IN_A_CLASS.format(10))
    rorqual.trial("trial.toml", checkpoint="results/trial/.checkpoint")
    before = sorted(Path("results/trial/.checkpoint").iterdir())
    assert cli("trial", "trial.toml", "--scenario", "other", "--no-report").status == 0
    assert sorted(Path("results/trial/.checkpoint").iterdir()) == before != []
