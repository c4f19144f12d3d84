"""The local page: a front, like the terminal, that calls the public functions."""
