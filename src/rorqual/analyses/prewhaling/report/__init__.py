"""The result and report of `prewhaling`."""
