"""`allocate`: sharing a subsistence need among species."""
