"""`trend`, `power` and `index`: what a series of surveys shows."""
