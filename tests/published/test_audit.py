import pytest

import rorqual
from published import audit_comparison
from published.targets import assert_all_met


@pytest.fixture(scope="module")
def tables():
    return rorqual.audit(audit_comparison.EXAMPLE).tables


def test_every_published_figure_is_met():
    assert_all_met(audit_comparison.compare())


def test_taiji_shows_a_cliff_but_no_heap(tables):
    lengths = tables["taiji-lengths"].iloc[0]
    assert (lengths["heap_ratio"], lengths["heap_p"]) == pytest.approx((1.134, 0.308), abs=0.0005)
    assert lengths["cliff_p"] == pytest.approx(4.66e-10, abs=0.005e-10)
    assert (lengths["heap_flagged"], lengths["cliff_flagged"]) == (False, True)


def test_pooling_by_year_hides_the_impossible_months_but_not_hokkaidos_females(tables):
    years = tables["region-and-year-samples"].set_index(["region", "year"])
    assert not years["impossible"].any()
    assert list(years.index[years["impossible_females"]]) == [("Hokkaido", 1961)]
    assert years.loc[("Hokkaido", 1961), "reported_females"] == 673
    assert years.loc[("Sanriku", 1965), "p"] == pytest.approx(0.0003, abs=0.00005)
