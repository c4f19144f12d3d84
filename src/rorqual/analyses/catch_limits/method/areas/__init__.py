"""Limits for several areas: their kinds, the data of a union, cascading and capping."""
