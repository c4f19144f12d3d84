"""Checks on what a parsed table means. Each reasons from its numbers and shape, and has one job."""
