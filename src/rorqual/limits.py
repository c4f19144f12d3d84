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

MAX_PREWHALING_CASES = 2_000  # combinations of assumed values, for one stock
MAX_AUDIT_GROUPS = 500  # different labels in one column of catch records
