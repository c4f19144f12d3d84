"""Limits on the size of input. Each is far above real use, and is checked before the work."""

MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 250_000_000  # a workbook is a zip archive
MAX_ROWS = 500_000
MAX_COLUMNS = 2_000
MAX_CELLS = 5_000_000

FIRST_YEAR = 1000
LAST_YEAR = 3000
MAX_YEARS = 2_000  # the span of one run
MAX_AGE = 500
MAX_SURVEYS = 1_000  # in one series, whose covariance matrix is dense

MAX_DRAWS = 2_000_000_000
MAX_ESS = 10_000_000
MAX_REPLICATES = 1_000_000
MAX_HIT_RATES = 1_000  # values of MSYR in one run of `hit`

MAX_PREWHALING_CASES = 2_000  # combinations of assumed values, for one stock
MAX_AUDIT_GROUPS = 500  # different labels in one column of catch records

MAX_STRATA = 5_000  # rows of a sighting survey, once pooled
MAX_STRATUM_YEARS = 100  # survey years, actual or planned
MAX_CONDITIONS = 8
MAX_CLASSES = 30  # areas, or classes of one sighting condition

MAX_PERIODS = 200  # of a table of catch at age, after any grouping
MAX_AGE_GROUPS = 150
MAX_FLEETS = 50
MAX_BLOCKS = 50  # selectivity blocks, and series of surveys
MAX_STARTS = 2_000
MAX_REFITS = 100_000  # bootstrap replicates that are each a fit
