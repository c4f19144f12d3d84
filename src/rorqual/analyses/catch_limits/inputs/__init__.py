"""The settings and tables of `rorqual limit`, as a request for one of its rules."""
