"""Futures of a stock under set catches and bycatch."""
