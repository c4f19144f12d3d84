"""The paper's design is not given in full, so its conclusions are tested and not its figures."""

import pytest

from published import simulation_comparison

CATCH_LIMITS_REST_ON = ["msyr", "q0", "replacement_yield"]


@pytest.mark.long
def test_backwards_is_less_biased_than_forwards_and_covers_better():
    compared = simulation_comparison.compare(["backwards"])
    ours = compared.pivot(index="quantity", columns=["case", "statistic"], values="ours")
    backwards, forwards = ours["backwards/backwards"], ours["backwards/forwards"]
    assert len(ours) == 6
    assert (backwards["bias"].abs() < forwards["bias"].abs()).all()
    assert (backwards["rmse"] < forwards["rmse"]).all()
    assert (backwards["covered"] > forwards["covered"]).all()
    assert (ours.loc[CATCH_LIMITS_REST_ON].xs("bias", axis=1, level="statistic") < 0).all(axis=None)
