"""The results and reports of `index`, `trend` and `power`."""
