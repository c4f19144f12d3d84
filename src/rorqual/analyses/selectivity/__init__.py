"""`selectivity`: a harvest that selects by age, sex or state."""
