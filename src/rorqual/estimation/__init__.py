"""Maximum likelihood for any model: searches, profiles and the bootstrap."""
