"""The results of a Bayesian assessment: summary, draws and report."""
