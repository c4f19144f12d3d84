import numpy as np
import pytest

import rorqual
from made_up_stock import changed
from published import humpback_comparison
from published.targets import assert_all_met

# The log evidence of an independent implementation, less that of its reference case.
LOG_BAYES_FACTORS = {"target-2012": 0, "rmax-beta": 0.59, "overlap": -1.07, "msyl-80": 0.48}


@pytest.mark.long
def test_every_archived_figure_is_met(outside):
    result = humpback_comparison.assess_all(outside)
    compared = humpback_comparison.beside_the_archive(result)
    assert len(compared) == 420
    assert_all_met(compared)
    weights = [0.099, 0.101, 0.100, 0.131, 0.102, 0.100, 0.036, 0.149, 0.183]
    assert list(result.summary["average"]["weights"].values()) == pytest.approx(weights, abs=0.004)
    factors = result.summary["bayes_factors"]
    found = {name: factors[name]["log_bayes_factor"] for name in LOG_BAYES_FACTORS}
    assert found == pytest.approx(LOG_BAYES_FACTORS, abs=0.06)


def test_one_draw_matches_the_authors_software(outside):
    draw = {
        "parameters.max_growth_rate": 0.09,
        "parameters.abundance": {"fixed": 15_000, "year": 2008},
        "catches.modern.multiplier": 1.0185,
        "catches.early.multiplier": 1.71,
        "catches.early.fraction": 0.5,
    }
    result = rorqual.assess(changed(humpback_comparison.stock_settings(outside), draw), ess=10)
    expected = {
        "K": 27_846.52,
        "min_abundance": 411.51,
        "abundance_2012": 19_204.8,
        "abundance_2030": 27_599.7,
        "best_bias_Branch": 0.050292,
        "best_bias_Pavanato": 0.51001,
    }
    found = {name: result.summary["posterior"][name]["median"] for name in expected}
    assert found == pytest.approx(expected, rel=2e-5)
    # The authors plug in each best bias, where we integrate over it.
    variances = [np.log1p(result.inputs[f"data.{n}"]["cv"] ** 2) for n in ("Branch", "Pavanato")]
    integrals = sum(0.5 * np.log(2 * np.pi / (1 / each).sum()) for each in variances)
    log_likelihood = result.summary["diagnostics"]["log_evidence"] - integrals
    assert log_likelihood == pytest.approx(-16.7371 - 40.9277, abs=2e-4)
