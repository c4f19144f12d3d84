"""The results of `hit` and `fit`."""
