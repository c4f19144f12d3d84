"""Whale stock assessment and catch limits."""
