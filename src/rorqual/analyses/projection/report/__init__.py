"""Futures under catches and bycatch as a result and a report."""
