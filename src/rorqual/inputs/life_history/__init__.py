"""A life history without catches or data, typed in or taken from a preset."""
