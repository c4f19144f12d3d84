"""`simulate`: testing an estimator on a known truth."""
