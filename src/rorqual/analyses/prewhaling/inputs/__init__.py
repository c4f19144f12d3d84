"""The inputs of `prewhaling`."""
