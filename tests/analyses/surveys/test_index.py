import shutil

import numpy as np
import pandas as pd
import pytest

import rorqual

HEADER = "year,n4,n4_se,p4,p4_se\n"
ROWS = "2000,1000,100,0.5,0.05\n2001,1100,110,,\n2002,1500,120,0.8,0.04\n"


@pytest.fixture
def index(tmp_path):
    def run(text, **settings):
        (tmp_path / "counts.csv").write_text(text, encoding="utf-8")
        return rorqual.index({"counts": tmp_path / "counts.csv", **settings})

    return run


def test_the_example_saves_reopens_repeats_and_has_a_sound_report(cli, check_report):
    cli("example", "bowhead-index")
    summary = cli("index", "bowhead-index.toml", "--out", "out", "--json").json
    assert summary["diagnostics"]["warnings"] == []
    saved = rorqual.load("out")
    again = rorqual.index(saved.restore_inputs("inputs"))
    assert again.summary["estimates"] == summary["estimates"]
    pd.testing.assert_frame_equal(again.tables["index"], saved.tables["index"])
    assert "7,778 (95% interval 6,768 to 8,938)" in check_report("out").inner_text("body")


@pytest.mark.long
def test_assess_gives_the_same_posterior_from_our_files_as_from_the_printed_series(cli, tmp_path):
    cli("example", "bowhead")
    cli("example", "bowhead-index")
    cli("index", "bowhead-index.toml", "--out", "out", "--no-report")
    for name in ("index.csv", "index_correlation.csv"):
        shutil.copy(tmp_path / "out" / name, tmp_path)
    stock = """
        year = 1998
        catches.file = "catches.csv"
        model.type = "logistic"
        parameters.max_growth_rate = { uniform = [0.01, 0.07] }
        parameters.z = 2.39
        parameters.abundance = { uniform = [4000, 12000], year = 1993 }
    """
    printed = """
        [data.index]
        type = "abundance"
        file = "surveys.csv"
        correlation = "survey-correlation.csv"
        cv_is_log_se = true
    """
    found = []
    for datum in (printed, (tmp_path / "out" / "stock-fragment.toml").read_text(encoding="utf-8")):
        (tmp_path / "stock.toml").write_text(stock + datum, encoding="utf-8")
        found.append(rorqual.assess("stock.toml", draws=20_000).summary)
    for quantity in ("K", "max_growth_rate", "abundance"):
        means = [summary["posterior"][quantity]["mean"] for summary in found]
        assert means[1] == pytest.approx(means[0], rel=0.002)
    evidence = [summary["diagnostics"]["log_evidence"] for summary in found]
    assert evidence[1] == pytest.approx(evidence[0], abs=0.02)


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "".join(reversed(ROWS.splitlines(keepends=True))),
        HEADER + ROWS + "2003,,,,\n",
        HEADER + ROWS.replace(",,", ",NA,-"),
        (HEADER + ROWS).replace(",", ";").replace(".", ","),
        "Year,N4,SE(N4),P4 %,SE(P4) %\n2000,1000,100,50,5\n2001,1100,110,,\n2002,1500,120,80,4\n",
        "Year,N4,SE,P4,SE\n" + ROWS,
        "Year,N4,CV,P4,CV\n2000,1000,10%,0.5,10%\n2001,1100,10%,,\n2002,1500,8%,0.8,5%\n",
        "year,count,n4_cv,proportion,p4_cv\n2000,1000,.1,.5,.1\n2001,1100,.1,,\n2002,1500,.08,.8,.05",
    ],
)
def test_other_ways_to_write_the_table_give_the_same_series(index, text):
    pd.testing.assert_frame_equal(index(text).tables["index"], index(HEADER + ROWS).tables["index"])


def test_a_data_frame_and_scenarios_are_taken():
    frame = pd.DataFrame(
        {
            "year": [2000, 2001],
            "n4": 1000,
            "n4_cv": 0.1,
            "p4": [0.5, np.nan],
            "p4_cv": [0.1, np.nan],
        }
    )
    settings = {"counts": frame, "process_sd": 0, "scenarios": {"wide": {"process_sd": 0.3}}}
    errors = [
        result.summary["estimates"]["abundance_2001"]["log_se"] ** 2
        for result in rorqual.index(settings, all_scenarios=True).scenarios.values()
    ]
    assert errors == pytest.approx(2 * np.log(1.01) + np.array([0, 2 * 0.3**2]))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.5,0.05", "50,5", r'line 2, column "p4".*Write 0.75 or 75%'),
        ("110,,", "110,0,0", "line 3.*leave the cell empty"),
        ("0.5,0.05", "0.5,", "line 2.*p4 has no error"),
        ("0.5,0.05", "0.5,0", "line 2.*more than 0"),
        ("0.5,0.05", ",0.05", "line 2.*p4 that is missing"),
        ("1000,100", "1000,0.1", "line 2.*n4_cv"),
        ("1000,100", "0,100", "line 2.*more than 0"),
        ("1000,100", ",", 'line 2, column "n4".*missing'),
        ("2001", "2000", "lines 2 and 3.*year 2000"),
        ("0.5,0.05", ",", "only one year.*process_sd"),
        ("n4_se", "other", "no column is known to hold the n4 se"),
    ],
)
def test_a_faulty_table_is_refused_by_file_and_line(index, old, new, message):
    with pytest.raises(rorqual.InputError, match=f"counts.csv: .*{message}"):
        index((HEADER + ROWS).replace(old, new))


@pytest.mark.parametrize(
    ("rows", "warning"),
    [(ROWS, "rests on only 2 years"), (ROWS.replace("0.8,", "0.51,"), "estimated at zero")],
)
def test_doubtful_errors_are_flagged_unless_the_sd_is_assumed(index, rows, warning):
    assert warning in " ".join(index(HEADER + rows).warnings)
    assert index(HEADER + rows, process_sd=0.2).warnings == []
