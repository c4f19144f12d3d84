"""`audit`: checks on catch records."""
