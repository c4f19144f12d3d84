"""One module a screen: its questions, its work and its actions. Each has a template of its name."""
