"""The quantiles that every summary gives, by their names in results."""

LEVELS = {"median": 0.5, "q2.5": 0.025, "q5": 0.05, "q95": 0.95, "q97.5": 0.975}
