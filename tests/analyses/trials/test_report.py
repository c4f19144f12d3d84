import numpy as np
import pytest

import rorqual
from rorqual.analyses.example import find_example
from rorqual.analyses.trials.method.dominance import dominators, shades


def test_the_worked_table_of_rules():
    merits = np.array([[34.7, 0.600], [54.6, 0.567], [58.5, 0.578], [70, 0.499]])
    assert shades(merits)[:, 0] == pytest.approx([0, 0.564, 0.674, 1], abs=5e-4)
    assert dominators(merits) == [[], [2], [], []]


def test_equal_rules_do_not_dominate_each_other():
    assert dominators(np.array([[1.0, 2.0], [1.0, 2.0 + 1e-13]])) == [[], []]


def test_a_rule_that_takes_less_and_leaves_less_is_marked():
    rules = {
        "light": {"type": "constant", "catch": 20},
        "ruinous": {"type": "constant", "catch": 900},
    }
    rules["steady"] = {"type": "constant", "catch": 120}
    stock = {"type": "logistic", "depletion": 0.6, "msyr": 0.03}
    result = rorqual.trial({"stock": stock, "rules": rules}, replicates=2)
    assert result.summary["dominated_by"] == {"light": [], "ruinous": ["steady"], "steady": []}
    names = [text.get_text() for text in result.plot("quilt").axes[0].get_yticklabels()]
    assert names == ["light", "ruinous (dominated)", "steady"]


def test_a_comparison_names_each_rule_and_its_worst_scenario(cli, tmp_path):
    file = find_example("pbr-trials").settings_file
    outcome = cli("trial", file, "--all-scenarios", "--replicates", 8, "--no-report", "--out", "o")
    result = rorqual.load(tmp_path / "o")
    finals = result.tables["performance"].query("quantity == 'final_depletion'")
    said = " ".join(outcome.stdout.split())
    for rule, rows in finals.groupby("rule"):
        worst = rows.loc[rows["median"].idxmin()]
        assert f"{rule}, {worst['median']:.0%} in {worst['scenario']}" in said
    legend = {text.get_text() for text in result.plot().legends[0].get_texts()}
    assert legend == {rule.replace("_", " ") for rule in finals["rule"]}


def test_the_columns_of_format_1_keep_their_places():
    result = rorqual.trial({"years": 5, "stock": {"depletion": 0.6, "msyr": 0.01}}, replicates=2)
    released = ["quantity", "median", "q5", "q10", "q25", "q95", "mean", "mcse", "pooled"]
    assert list(result.estimates.columns) == [*released, "q20"]
    assert list(result.tables["performance"].columns) == ["rule", *released, "q20"]
