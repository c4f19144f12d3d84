"""The settings of `rorqual project`."""
