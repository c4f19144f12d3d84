"""The rules that set a limit."""
