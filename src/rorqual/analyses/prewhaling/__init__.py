"""`prewhaling`: the size of a stock before whaling."""
