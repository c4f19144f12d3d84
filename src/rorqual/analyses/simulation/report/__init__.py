"""The result of a simulation test."""
