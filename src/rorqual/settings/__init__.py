"""Settings from TOML or a dict: text, schemas and scenarios."""
