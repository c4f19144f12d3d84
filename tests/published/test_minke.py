import pytest

import rorqual
from analyses.catch_at_age.minke import adapt_settings
from published import adapt_recovery_comparison, minke_adapt_comparison, minke_msyr_comparison
from published.targets import assert_all_met, is_met, join_published


def point_estimates(table, result):
    ours = {name: row["estimate"] for name, row in result.summary["estimates"].items()}
    case = result.summary["scenario"]
    rows = join_published(table, {(case, name, "estimate"): v for name, v in ours.items()})
    return rows[(rows["case"] == case) & (rows["statistic"] == "estimate")]


@pytest.mark.parametrize("case", ["iv_recursion", "iv_base", "iv_hidden_free", "iv_v_base"])
def test_adapt_meets_its_main_cases(case):
    result = rorqual.vpa(minke_adapt_comparison.SETTINGS, scenario=case, bootstrap=0, profile=[])
    assert_all_met(point_estimates("minke-adapt.csv", result))


@pytest.mark.parametrize("case", ["base", "beta_2", "full_y3_1990"])
def test_msyr_meets_its_main_cases(case):
    result = rorqual.msyr(minke_msyr_comparison.SETTINGS, scenario=case, profile=[])
    assert_all_met(point_estimates("minke-msyr.csv", result))


def test_the_comparison_fails_when_the_catch_is_taken_for_the_sample():
    whole = {"fraction_aged": 1}
    changes = {"iv_base": {"blocks": {"commercial": whole, "scientific": whole}}}
    result = rorqual.vpa(adapt_settings(scenarios=changes), scenario="iv_base")
    rows = point_estimates("minke-adapt.csv", result)
    assert is_met(rows).mean() < 0.3


@pytest.mark.long
@pytest.mark.parametrize(
    ("module", "rows"), [(minke_adapt_comparison, 259), (minke_msyr_comparison, 201)]
)
def test_every_published_row_is_met(module, rows):
    compared = module.compare()
    assert len(compared) == rows
    assert_all_met(compared)


@pytest.mark.long
@pytest.mark.parametrize(
    ("module", "quantity", "cases", "digits"),
    [
        (minke_adapt_comparison, "abundance_trend_1980_1995", ["iv_absolute_x0.5"], 3),
        (
            minke_adapt_comparison,
            "recruit_ratio_1995_1968",
            ["iv_s26_0.8", "iv_m_linear_s26_0.8", "iv_oldest_32", "iv_index_trend_0.02"],
            2,
        ),
        (
            minke_adapt_comparison,
            "abundance_trend_1980_1989",
            ["iv_retro_1989", "iv_scientific_from_8"],
            3,
        ),
        (
            minke_msyr_comparison,
            "sigma",
            ["full_y3_1980", "full_y3_1990", "double_full_y3_1980", "double_full_y3_1990"],
            0,
        ),
        (minke_msyr_comparison, "recruit_ratio_1995_1968", ["msyl_0.8", "y2_1965"], 2),
    ],
)
def test_the_notes_give_our_present_figures(module, quantity, cases, digits):
    ours = (module.estimates(case)[quantity]["estimate"] for case in cases)
    assert f"| {', '.join(f'{value:.{digits}f}' for value in ours)} |" in module.NOTES


@pytest.mark.long
def test_noisy_data_give_little_bias_and_honest_intervals():
    assert_all_met(adapt_recovery_comparison.compare())
