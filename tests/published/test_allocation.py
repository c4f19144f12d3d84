import pytest

import rorqual
from published import allocation_comparison
from published.targets import assert_all_met


def test_catches_match_the_exact_solutions():
    compared = allocation_comparison.compare()
    assert len(compared) == 118
    assert_all_met(compared)


@pytest.mark.parametrize("case", allocation_comparison.CASES, ids=lambda case: case["id"])
def test_every_other_figure_matches_under_the_chosen_law(case):
    for law, expected in case["expected"].items():
        summary = rorqual.allocate(allocation_comparison.settings_of(case), law=law).summary
        assert summary["need_tonnes"] == pytest.approx(case["need_tonnes"])
        for key, value in expected.items():
            ours = summary["asked_tonnes" if key == "need_tonnes" else key]
            ours = list(ours.values()) if isinstance(ours, dict) else ours
            assert ours == pytest.approx(value, abs=case["tolerance"]), (law, key)
