"""Yield and stock-recruitment curves as a result and a report."""
