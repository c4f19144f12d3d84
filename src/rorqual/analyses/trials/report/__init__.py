"""The results of closed-loop trials."""
