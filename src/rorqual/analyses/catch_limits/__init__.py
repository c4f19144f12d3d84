"""`limit`: catch limits, Potential Biological Removal and strike limits."""
