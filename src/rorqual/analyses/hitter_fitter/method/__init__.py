"""Hitting an abundance, and maximum likelihood."""
