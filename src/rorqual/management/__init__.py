"""Catch-limit rules, allocation among species and closed-loop trials."""
