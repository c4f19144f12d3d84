"""The inputs of `audit`."""
