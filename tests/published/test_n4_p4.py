import pytest

import rorqual
from published import n4_p4_comparison
from published.targets import assert_all_met


def test_the_bowhead_series_and_its_correlations_are_the_published_ones():
    compared = n4_p4_comparison.compare()
    assert len(compared) == 65
    assert_all_met(compared)


def test_the_variation_of_the_proportion_is_the_reference_value():
    estimates = rorqual.index(n4_p4_comparison.EXAMPLE).summary["estimates"]
    assert estimates["process_sd"]["estimate"] == pytest.approx(0.22987, abs=1e-5)
    assert estimates["process_sd"]["se"] == pytest.approx(0.0997, abs=1e-4)
    assert estimates["mean_proportion"]["estimate"] == pytest.approx(0.70184, abs=1e-5)


def test_a_process_sd_taken_as_known_gives_smaller_errors_and_correlations():
    counts = n4_p4_comparison.EXAMPLE.parent / "bowhead-index-counts.csv"
    tables = rorqual.index({"counts": counts, "process_sd": 0.22987}).tables
    assert tables["index"].set_index("year").log_se[1985] == pytest.approx(0.258, abs=5e-4)
    assert tables["index_correlation"].set_index("year")["1986"][1985] == pytest.approx(
        0.034, abs=5e-4
    )
