"""Trials in which density acts on natural mortality."""

from pathlib import Path

import pytest

import rorqual

SAMPLE = Path(__file__).parents[1] / "catch_limits/inputs/commission/samples/trial.dat"


def commission_file(folder, msyr):
    text = SAMPLE.read_text(encoding="utf-8").replace("OPTDT        0", "OPTDT        1")
    path = folder / "COPY.dat"
    path.write_text(text.replace("MSYR1    0.025", f"MSYR1    {msyr}"), encoding="utf-8")
    return path


def test_optdt_1_puts_density_dependence_on_mortality(tmp_path):
    result = rorqual.trial(commission_file(tmp_path, 0.025), threads=1)
    assert result.provenance["settings"]["stock"]["density_acts_on"] == "mortality"
    on_births = rorqual.trial(SAMPLE, threads=1)
    assert result.summary["estimates"] != on_births.summary["estimates"]


def test_an_msyr_out_of_reach_is_refused_with_the_largest_and_never_moved(tmp_path):
    with pytest.raises(rorqual.InputError, match=r"COPY.dat: .*largest MSYR.*MSYR1") as refusal:
        rorqual.trial(commission_file(tmp_path, 0.2), threads=1)
    (largest,) = refusal.value.choices
    rorqual.trial(commission_file(tmp_path, largest), threads=1)


def test_recruiting_at_age_0_is_said_to_act_as_age_1():
    stock = {"depletion": 0.6, "msyr": 0.02, "age_at_recruitment": 0, "recruitment_width": 0}
    settings = {"years": 10, "replicates": 2, "stock": stock, "rules": {"cla": {"type": "cla"}}}
    warnings = rorqual.trial(settings, threads=1).warnings
    assert any("stock.age_at_recruitment = 1" in warning for warning in warnings)
