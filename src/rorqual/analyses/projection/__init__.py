"""`project`: futures under catches or bycatch."""
