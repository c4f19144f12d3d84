"""The results of `vpa` and `msyr`."""
