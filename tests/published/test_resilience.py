from published import resilience_comparison
from published.targets import assert_all_met


def test_A_and_z_match_the_commissions_program():
    compared = resilience_comparison.compare()
    assert len(compared) == 16
    assert_all_met(compared)
