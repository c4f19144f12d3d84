"""Simulation tests: how well an estimator recovers a known truth."""
