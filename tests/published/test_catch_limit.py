import pytest

from published import catch_limit_comparison
from published.targets import assert_all_met

CASES = {case["name"]: case for case in catch_limit_comparison.CASES}


def test_limits_match_the_commissions_routine():
    compared = catch_limit_comparison.compare()
    assert len(compared) == 28
    assert_all_met(compared)
    assert ((compared["ours"] == 0) == (compared["value"] == 0)).all()


@pytest.mark.parametrize("name", ["correlated-eight", "phase-out-10-years", "no-catch-one-survey"])
def test_the_command_line_gives_them_from_files(cli, name):
    case, flags = CASES[name], []
    for key, table in catch_limit_comparison.tables_of(case).items():
        table.to_csv(f"{key}.csv", index=False)
        flags += [f"--{key}", f"{key}.csv"]
    settings = "--year", case["year"], "--probability", case["probability"]
    found = cli("limit", *flags, *settings, "--json", "--no-report").json
    expected = case["limit"], case.get("limit_after_phase_out", case["limit"])
    ours = found["limit_before_phase_out"], found["limit"]
    assert ours == pytest.approx(expected, abs=case["tolerance"])


def test_the_fin_whale_sample_in_the_commissions_formats(cli, outside):
    data, parameters = outside / "iwc" / "CLC-example.DAT", outside / "iwc" / "CLC-N.PAR"
    found = cli("limit", data, "--parameters", parameters, "--json", "--no-report").json
    assert found["limit"] == pytest.approx(89.09, abs=0.005)
    assert [round(limit) for limit in found["limits_by_year"].values()] == [89, 71, 53, 36, 18]
