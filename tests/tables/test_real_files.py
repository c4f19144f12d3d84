"""Tables as their authors saved them, and made-up files of the same shapes."""

from pathlib import Path

import pytest

from rorqual import InputError
from rorqual.tables.catches import CatchSource, read_catches
from rorqual.tables.surveys import SurveySource, read_surveys

SHAPES = Path(__file__).parent / "data" / "shapes"
NAMES = {"names": ["year", "low", "high", "index"]}
PAIRS = {"male": list(range(2, 18, 2)), "female": list(range(3, 18, 2))}
NZ_BOTH = ["Shore.EA", "Am.OffNZ", "Am.OffEA", "French", "Soviet.EA", "Soviet.NZ"]
NZ = [["Shore.NZ.L", "Am.Bay.low", *NZ_BOTH], ["Shore.NZ.H", "Am.Bay.high", *NZ_BOTH]]
FISHERIES = [["Shore.L", "Bay.low", "Off", "French"], ["Shore.H", "Bay.high", "Off", "French"]]
BY_LETTER = {"sheet": "Sheet1", "columns": {"estimate": "B", "cv": "D"}}
IWC = "iwc-abundance-excerpt.csv"


def catches(file, **settings):
    return lambda folder: read_catches(CatchSource(file=folder / file, **settings))


def surveys(file, **settings):
    return lambda folder: read_surveys(SurveySource(file=folder / file, **settings))


def stock(file, species, subarea):
    return surveys(file, where={"species": species, "subarea": subarea})


# fmt: off
# How to read it; its rows, first year, last year and total; sums of other series.
REAL = [
    (catches("blue-whale-antarctic-catches.csv"), (71, 1903, 1973, 347_662), {}),
    (catches("right-whale-sw-atlantic-no-header.csv", **NAMES, between=["low", "high"]),
     (374, 1648, 2021, 37_800), {"high": 73_930}),
    (surveys("right-whale-sw-atlantic-no-header.csv", **NAMES, cv=0.2),
     (27, 1971, 2019, 38_691), {}),
    (catches("right-whale-nz-catches.csv", between=NZ),
     (194, 1827, 2020, 40_404), {"high": 44_182}),
    (surveys("right-whale-argentina-abundance.csv"), (20, 1971, 1990, 3733), {}),
    (catches("gray-whale-catches-by-sex.dat", table=1, columns=PAIRS),
     (411, 1600, 2010, 73_475), {"male": 34_434, "female": 39_041}),
    (surveys("gray-whale-catches-by-sex.dat", table=2), (23, 1968, 2007, 409_161), {}),
    (surveys("gray-whale-catches-by-sex.dat", table=3), (13, 1998, 2010, 1714.4), {}),
    (surveys("gray-whale-abundance-seasons.csv"), (23, 1968, 2007, 409_841), {}),
    (surveys("gray-whale-abundance-pasted-table.xlsx", **BY_LETTER), (23, 1968, 2007, 409_841), {}),
    (surveys("gray-whale-abundance-pasted-table.xlsx", sheet=2), (23, 1968, 2007, 409_841), {}),
    (surveys("gray-whale-abundance-2025.csv"), (34, 1968, 2025, 627_266), {}),
    (surveys("gray-whale-pcfg-abundance.csv"), (28, 1996, 2023, 5579.5), {}),
    (catches("beluga-st-lawrence.xlsx", sheet="Hunt"), (48, 1912, 1959, 6299), {}),
    (surveys("beluga-st-lawrence.xlsx", sheet="Aerial surveys"), (8, 1988, 2009, 8383), {}),
    (stock(IWC, "Bow", "BCB"), (16, 1978, 2019, 160_486), {}),
    (stock(IWC, "Bow", "Okhotsk Sea"), (2, 1995, 2016, 861), {}),
    (stock(IWC, "Gray", "Eastern Pacific"), (4, 1968, 2025, 70_715), {}),
    (stock(IWC, "Mi", "WG"), (6, 1988, 2024, 37_019), {}),
    (stock(IWC, "Brd", "Eastern Tropical Pacific"), (1, 1988, 1988, 13_023), {}),
]
MADE_UP = [
    (catches("named-catch-column.csv"), (3, 1903, 1905, 157), {}),
    (catches("no-header-low-high-index.csv", **NAMES, between=["low", "high"]),
     (6, 1900, 1905, 500), {"high": 760}),
    (surveys("no-header-low-high-index.csv", **NAMES, cv=0.2), (2, 1903, 1905, 865), {"cv": 0.4}),
    (catches("fisheries-low-high.csv", between=FISHERIES), (2, 1827, 1828, 1344), {"high": 1366}),
    (surveys("quantities-side-by-side.csv"), (2, 1971, 1972, 170), {"se": 17}),
    (catches("stacked-tables.dat", table=1, columns={"male": [2, 4], "female": [3, 5]}),
     (3, 1600, 1602, 154), {"male": 66, "female": 88}),
    (surveys("stacked-tables.dat", table=2), (2, 1968, 1970, 18_500), {"cv": 0.18}),
    (surveys("stacked-tables.dat", table=3), (2, 1969, 1970, 210.5), {"cv": 0.11}),
    (surveys("seasons-with-underscores.csv"), (2, 1968, 2000, 18_500), {}),
    (surveys("seasons-with-underscores.csv", season="first"), (2, 1967, 1999, 18_500), {}),
    (surveys("pasted-table.xlsx", **BY_LETTER), (2, 1968, 2000, 18_500), {"cv": 0.18}),
    (surveys("pasted-table.xlsx", sheet=2), (2, 1968, 2000, 18_500), {"cv": 0.18}),
    (surveys("two-methods.csv"), (3, 2005, 2007, 28_400), {"se": 2410}),
    (surveys("two-methods.csv", where={"Method": "new"}), (1, 2007, 2007, 9900), {}),
    (surveys("fractional-animals.csv"), (2, 1996, 1997, 120.7), {"se": 13.5}),
    (catches("several-sheets.xlsx", sheet="hunt"), (2, 1912, 1913, 75), {}),
    (surveys("several-sheets.xlsx", sheet="Aerial surveys"), (2, 1988, 1990, 1700), {"se": 360}),
    (stock("commission.csv", "Aa", "North"), (3, 2001, 2011, 17_400), {}),
    (stock("commission.csv", "Aa", "South"), (1, 2015, 2015, 300), {}),
    (surveys("commission.csv", where={"regions_code": "NA"}), (1, 1988, 1988, 1300), {}),
]
# fmt: on


def assert_read_as(found, overview, sums):
    reading = found.reading
    assert (reading.rows, reading.first_year, reading.last_year) == overview[:3]
    assert reading.total == pytest.approx(overview[3], rel=1e-12)
    assert {name: getattr(found, name).sum() for name in sums} == pytest.approx(sums, rel=1e-12)


@pytest.mark.parametrize(("read", "overview", "sums"), REAL)
def test_real_files_are_read_unedited(read, overview, sums, outside):
    assert_read_as(read(outside / "user-files"), overview, sums)


@pytest.mark.parametrize(("read", "overview", "sums"), MADE_UP)
def test_files_of_the_same_shapes_are_read(read, overview, sums):
    assert_read_as(read(SHAPES), overview, sums)


def test_errors_in_real_files_go_with_the_right_estimates(outside):
    folder = outside / "user-files"
    assert surveys("right-whale-argentina-abundance.csv")(folder).cv[0] == pytest.approx(9 / 92)
    beluga = surveys("beluga-st-lawrence.xlsx", sheet="Aerial surveys")(folder)
    assert round(beluga.cv[0], 2) == 0.2


@pytest.mark.parametrize(
    "names", [("Gray", "PCFG: N.California - N.Vancouver Is"), ("Brd", "Hawaiian EEZ")]
)
def test_a_stock_with_no_accepted_estimate_is_refused(names, outside):
    with pytest.raises(InputError, match="no estimate is left"):
        stock(IWC, *names)(outside / "user-files")


def test_the_commissions_rejected_rows_are_listed_with_the_reason():
    unused = stock("commission.csv", "Aa", "North")(SHAPES).reading.unused_rows
    assert (unused["superseded"], unused["preliminary"]) == ([3], [7])
    assert unused["an average of other rows"] == [6]


@pytest.mark.parametrize(
    ("read", "advice"),
    [
        (catches("several-sheets.xlsx"), 'sheets "Ages", "Hunt" and "Aerial surveys"'),
        (catches("several-sheets.xlsx", sheet="Hunts"), "there is no such sheet"),
        (catches("stacked-tables.dat"), "the file holds 3 tables"),
        (catches("stacked-tables.dat", table=1), "columns = { male = [2, 4], female = [3, 5] }"),
        (catches("fisheries-low-high.csv"), f"between = {FISHERIES}".replace("'", '"')),
        (surveys("commission.csv"), 'where = { species_code = "Aa" }'),
    ],
)
def test_a_file_that_cannot_decide_gives_the_setting_that_does(read, advice):
    with pytest.raises(InputError) as refusal:
        read(SHAPES)
    assert advice in str(refusal.value)
