"""The result and report of `audit`."""
