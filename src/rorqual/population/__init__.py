"""The population engine: models, their equilibria and their projection."""
