"""`assess`, `check`, `init` and `demo`: the stock file and its Bayesian assessment."""
