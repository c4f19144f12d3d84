"""Size before whaling, checks on catch records and selective harvest."""
