"""Samplers, searches, profiles and bootstraps for any model. No biology."""
