import pytest

import rorqual
from published import area_limit_comparison as areas
from published import strike_limit_comparison as strikes
from published.targets import assert_all_met, is_met

INVENTED = [name for name, case in areas.CASES.items() if "file" not in case["surveys"]]


@pytest.mark.parametrize("name", INVENTED)
def test_invented_areas_match_the_commissions_routines(name):
    assert_all_met(areas.rows_of(areas.CASES[name]))


@pytest.mark.parametrize("name", sorted(areas.CASES.keys() - INVENTED))
def test_real_areas_match_the_commissions_routines(name, outside):
    assert_all_met(areas.rows_of(areas.CASES[name], outside))


def test_two_of_icelands_limits_are_met_and_two_are_as_a_separate_implementation_found(outside):
    compared = areas.advice(outside)
    missed = compared[~is_met(compared)]
    assert missed["case"].tolist() == areas.NOT_MET
    assert missed["ours"].tolist() == pytest.approx([157.9, 168.3], abs=0.15)


@pytest.mark.parametrize(
    ("name", "key"),
    [("fin-2015-part-missing-zero", "missing_parts"), ("minke-mosaic", "survey_periods")],
)
def test_surveys_made_in_pieces_are_refused_until_told_how_to_add_them(name, key, outside):
    settings = areas.settings_of(areas.CASES[name], outside)
    settings["areas"] = {k: value for k, value in settings["areas"].items() if k != key}
    with pytest.raises(rorqual.InputError, match=f"has no estimate for .*{key}"):
        rorqual.limit(settings)


def test_the_interim_algorithm_and_modified_pbr():
    assert_all_met(strikes.interim())
    assert_all_met(strikes.modified_pbr())


def test_the_statistics_of_need():
    assert_all_met(strikes.need_statistics())


@pytest.mark.parametrize("name", areas.TRIALS)
def test_mixing_stocks_match_the_commissions_trials(name, outside):
    assert_all_met(areas.trial_rows(areas.TRIALS[name], outside))


def test_the_gray_whale_algorithm(outside):
    assert_all_met(strikes.gray_whale(outside))


@pytest.mark.parametrize(
    ("name", "floors"),
    [
        ("real-2009", []),
        ("fall-to-9000", []),
        ("fall-to-3500", ["filter"]),
        ("collapse", ["fit", "filter"]),
    ],
)
def test_a_part_on_its_floor_brings_a_warning(name, floors, outside):
    (case,) = (case for case in strikes.CASES["gray_whale"] if case["name"] == name)
    warnings = strikes.gray_whale_result(case, outside).warnings
    assert [text.split(",")[0] for text in warnings] == [
        f"The {part} part is on its floor" for part in floors
    ]
