"""A first stock file for a user's own tables: what `init` assumes, and how it writes that down."""
