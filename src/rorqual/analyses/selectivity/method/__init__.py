"""What harvesting by age, sex and reproductive state does to a growing stock."""
