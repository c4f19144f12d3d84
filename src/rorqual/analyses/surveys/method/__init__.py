"""Survey trends, the power to detect them and the N4/P4 index."""
