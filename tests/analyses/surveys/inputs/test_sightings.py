import pandas as pd
import pytest

from rorqual import InputError, size_limits
from rorqual.analyses.surveys.inputs.sightings import read_trend
from rorqual.settings.reading import read_settings

TEXT = """year,area,sea,km,sst,sightings,animals
2000,North,2,100,0.5,3,7
2000,North,10,50,0.5,0,0
2000,South,2,80,0.5,4,4
2001,North,2,90,-1,2,5
"""


@pytest.fixture
def read(tmp_path):
    def run(text=TEXT, **survey):
        (tmp_path / "rows.csv").write_text(text, encoding="utf-8")
        usual = {"file": tmp_path / "rows.csv", "conditions": "sea", "covariate": "sst"}
        return read_trend(read_settings({"survey": usual | survey}).scenario())

    return run


def test_classes_are_in_numerical_order_and_sizes_follow_their_areas(read):
    inputs = read(area_sizes={"south": 3, "NORTH": 1, "Elsewhere": 9})
    assert list(inputs.strata.factors["sea"].categories) == ["2", "10"]
    assert dict(zip(inputs.strata.areas, inputs.area_sizes, strict=True)) == {
        "North": 1,
        "South": 3,
    }
    assert inputs.strata.animals.tolist() == [7, 0, 4, 5]


@pytest.mark.parametrize(
    "text",
    [
        "\n".join([TEXT.splitlines()[0], *reversed(TEXT.splitlines()[1:])]),
        TEXT.replace("2001,North,2,", "2001,north,2.0,"),
        TEXT.replace(",", ";").replace(".", ","),
        TEXT + "2001,South,10,0,,0,0\n2002,East,,,,,\n",
        TEXT.replace(
            "year,area,sea,km,sst,sightings,animals",
            "Year,Stratum,Sea,Effort (km),SST,Schools,Whales",
        ),
    ],
)
def test_other_ways_to_write_the_table_give_the_same_rows(read, text):
    pd.testing.assert_frame_equal(read(text).reading.table, read().reading.table)


def test_pooled_rows_add_their_effort_and_counts_and_average_the_covariate(read):
    inputs = read(TEXT + "2001,North,2,10,4,1,1\n", pool=True)
    last = inputs.reading.table.iloc[-1]
    assert last[["effort", "sightings", "animals", "covariate"]].tolist() == [100, 3, 6, -0.5]
    assert "5 rows are pooled into 4." in inputs.reading.notes()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("North,10", "north,2", "lines 2 and 3: both are for year 2000.*pool = true"),
        ("2,100", "2,0", 'line 2, column "km".*animals but no effort'),
        ("2,100", "2,-100", 'line 2, column "km".*at least 0'),
        ("0,0\n", "0,\n", "line 3.*Write 0 if nothing was seen"),
        ("3,7", "7,3", "line 2.*swapped"),
        ("3,7", "3,-7", "line 2.*at least 0"),
        ("North,10", "North,NA", 'line 3, column "sea".*missing value'),
        ("50,0.5", "50,", 'line 3, column "sst".*missing'),
        ("-1", "0.5", "the same in every row"),
        ("2001", "2901", "mistyped year"),
        ("area", "species", "several series"),
        (",sea,", ",see,", 'no column "sea". Did you mean "see"'),
    ],
)
def test_a_faulty_table_is_refused_by_file_and_line(read, old, new, message):
    with pytest.raises(InputError, match=f"rows.csv: .*{message}"):
        read(TEXT.replace(old, new))


@pytest.mark.parametrize(
    ("survey", "message"),
    [
        ({"area_sizes": {"North": 1}}, "survey.area_sizes: there is no size for area South"),
        ({"area_sizes": {"North": 1, "north": 2}}, "North is given twice"),
        ({"conditions": ["sea", "area"]}, "no sighting condition"),
        ({"conditions": ["sea", "sst"]}, "read both as sst and as covariate"),
        ({"conditions": ["sea", "km"]}, "read both as km and as effort"),
    ],
)
def test_settings_that_do_not_fit_the_table_are_refused(read, survey, message):
    with pytest.raises(InputError, match=message):
        read(**survey)


def test_a_measurement_given_as_a_condition_is_refused(read):
    rows = "".join(f"2002,North,{n / 7},10,0,0,0\n" for n in range(size_limits.MAX_CLASSES))
    with pytest.raises(InputError, match="Group them into a few classes"):
        read(TEXT + rows)
