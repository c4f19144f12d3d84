"""The table [areas], and catches and surveys by sub-area."""
