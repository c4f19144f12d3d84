"""Checks on catch records, after Kasuya (1999). A flag shows inconsistency, never intent."""
