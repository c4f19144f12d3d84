from published.bycatch_comparison import compare
from published.targets import assert_all_met


def test_projections_agree_with_mmrefpoints():
    assert_all_met(compare())
