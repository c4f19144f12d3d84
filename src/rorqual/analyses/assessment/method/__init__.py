"""The model of a stock: its priors, its likelihood and its posterior."""
