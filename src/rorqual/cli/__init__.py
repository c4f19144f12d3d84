"""The terminal: flags made from the public functions, and how results are shown."""
