import pytest

from published import targets

KEY = ("reference", "K", "median")


@pytest.fixture(autouse=True)
def published(tmp_path, monkeypatch):
    monkeypatch.setattr(targets, "DATA", tmp_path)
    heading = ",".join(targets.COLUMNS) + "\n"
    (tmp_path / "empty.csv").write_text(heading)
    (tmp_path / "one.csv").write_text(heading + "reference,K,median,0.3,0.1,made up\n")


@pytest.mark.parametrize("ours", [{KEY: 0.4}, lambda *key: 0.2])
def test_a_value_on_the_edge_of_its_tolerance_is_met(ours):
    comparison = targets.join_published("one.csv", ours)
    assert list(comparison) == [*targets.COLUMNS, "ours"]
    targets.assert_all_met(comparison)


@pytest.mark.parametrize("ours", [{KEY: 0.4001}, {KEY: float("nan")}, {KEY: None}, {}])
def test_a_wrong_or_missing_value_fails(ours):
    with pytest.raises(AssertionError, match="1 of 1 rows missed"):
        targets.assert_all_met(targets.join_published("one.csv", ours))


def test_comparing_nothing_fails():
    with pytest.raises(AssertionError, match="no rows"):
        targets.join_published("empty.csv", {})
    with pytest.raises(AssertionError, match="nothing to compare"):
        targets.assert_all_met(targets.join_published("one.csv", {}).iloc[:0])
