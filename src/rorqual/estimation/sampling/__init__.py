"""Importance sampling of any batch log-likelihood. Nothing here knows of whales."""
