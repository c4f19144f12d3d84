import pytest

from published import simulation_comparison
from published.targets import assert_all_met


@pytest.mark.long
@pytest.mark.parametrize("truth", simulation_comparison.SCENARIOS)
def test_tables_4_and_5_agree_within_sampling_error(truth):
    compared = simulation_comparison.compare([truth])
    assert len(compared) == 60
    assert_all_met(compared)
