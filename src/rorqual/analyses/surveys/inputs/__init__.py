"""The inputs of `index`, `trend` and `power`."""
