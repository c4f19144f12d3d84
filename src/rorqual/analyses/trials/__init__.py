"""`trial`: closed-loop trials of catch rules."""
