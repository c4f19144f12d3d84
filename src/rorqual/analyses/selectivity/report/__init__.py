"""The result and report of `selectivity`."""
